package io.mendcast.cli;

import io.mendcast.receiver.Receiver;
import io.mendcast.receiver.ReceiverSettings;
import io.mendcast.receiver.ReceiverStats;
import io.mendcast.transport.Network;
import io.mendcast.transport.Output;
import io.mendcast.transport.ReceiverDriver;
import io.mendcast.transport.UdpSocket;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "receive",
    description = "Join a group, repair its stream and put it out.",
    footer = {
      "%nExamples:",
      "  mendcast receive --group 239.1.1.1:5000 --output - | ffplay -",
      "  mendcast receive --group 239.1.1.1:5000 --output copy.ts --exit-on-end"
    })
final class ReceiveCommand implements Callable<Integer> {
  private static final Logger LOG = LoggerFactory.getLogger(ReceiveCommand.class);

  @Mixin private final GroupOptions link = new GroupOptions();
  @Mixin private final OutputOptions outputs = new OutputOptions();

  @Option(
      names = "--feedback",
      split = ",",
      paramLabel = "HOST:PORT",
      description = "Where reports go. Default: to where the stream comes from.")
  private List<InetSocketAddress> feedback = new ArrayList<>();

  @Option(
      names = "--exit-on-end",
      description = "Exit when the stream ends; do not await the next.")
  private boolean exitOnEnd;

  @Mixin private final StatsFile statsFile = new StatsFile();

  @Override
  public Integer call() throws IOException, InterruptedException {
    InetSocketAddress group = link.group();
    Interfaces.Choice via = link.via();
    outputs.check();
    statsFile.check(outputs.endpoint());
    feedback.forEach(address -> link.requirePeer("--feedback", address));

    WarmUp warmUp = WarmUp.start();
    try (Network network = Network.start()) {
      UdpSocket reports = link.bindReports(network);
      warmUp.await();
      UdpSocket stream = link.join(network);
      Output output = outputs.open(network, link);
      Receiver receiver =
          new Receiver(
              new ReceiverSettings(feedback),
              link.wire(),
              new SecureRandom().nextLong(),
              Network.nowNanos());
      ReceiverDriver driver = ReceiverDriver.start(receiver, stream, reports, output, exitOnEnd);
      StopSignal signal = new StopSignal(driver::stop);
      try (signal;
          output;
          driver) {
        LOG.info("ready: joined {} on {}", Network.format(group), via);
        SilenceWatch.await(
            driver,
            stream::datagramsHeard,
            Network.format(group) + " on " + via.nic().getName(),
            "check that a sender runs with the same --group, that both ends use the right"
                + " --interface, and that no firewall, router or IGMP snooping is in the way");
      } finally {
        report(receiver.stats());
      }
    }
    return ExitCode.OK;
  }

  private void report(ReceiverStats stats) throws IOException {
    LOG.info(
        "put out {} packets ({} bytes), {} of them repaired; left out {}",
        stats.packetsPlayed(),
        stats.bytesPlayed(),
        stats.packetsRecovered(),
        stats.packetsLeftOut());
    statsFile.write(stats);
  }
}
