package io.mendcast.cli;

import io.mendcast.sender.Sender;
import io.mendcast.sender.SenderSettings;
import io.mendcast.sender.SenderStats;
import io.mendcast.transport.Network;
import io.mendcast.transport.SenderDriver;
import io.mendcast.transport.UdpSocket;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.security.SecureRandom;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "send",
    description = "Send a stream to a group, and repair what its receivers lose.",
    footer = {
      "%nExamples:",
      "  mendcast send --input clip.ts --loop --group 239.1.1.1:5000",
      "  mendcast send --input udp://:1234 --group 239.1.1.1:5000 --repair-budget 5%%"
    })
final class SendCommand implements Callable<Integer> {
  private static final Logger LOG = LoggerFactory.getLogger(SendCommand.class);

  @Mixin private final InputOptions inputs = new InputOptions();
  @Mixin private final GroupOptions link = new GroupOptions();

  @Option(
      names = "--listen",
      paramLabel = "HOST:PORT",
      description = "Where the stream leaves from and reports come back. Default: any free port.")
  private @Nullable InetSocketAddress listen;

  @Mixin private final RepairOptions repair = new RepairOptions();
  @Mixin private final StatsFile statsFile = new StatsFile();

  @Override
  public Integer call() throws IOException, InterruptedException {
    InetSocketAddress group = link.group();
    Interfaces.Choice via = link.via();
    SenderSettings settings = repair.settings(group);
    statsFile.check(inputs.endpoint());
    if (listen != null) {
      link.requirePeer("--listen", listen);
    }

    WarmUp warmUp = WarmUp.start();
    try (Network network = Network.start();
        Input input = inputs.open(network, link)) {
      UdpSocket socket = link.bindSender(network, listen);
      warmUp.await();
      Sender sender = new Sender(settings, link.wire(), new SecureRandom().nextLong());
      SenderDriver driver = SenderDriver.start(sender, socket);
      StopSignal signal = new StopSignal(driver::endInput);
      try (signal;
          driver) {
        input.feed(driver);
        LOG.info(
            "ready: sending {} to {} on {}; reports come to port {}",
            input.name(),
            Network.format(group),
            via,
            socket.localAddress().getPort());
        SilenceWatch.await(
            driver, input::progress, input.name(), "check that its source runs and sends there");
      }
      report(sender.stats());
      // Ctrl-C reaches the program that feeds the input too.
      if (!signal.wasReceived()) {
        input.throwIfFailed();
      }
    }
    return ExitCode.OK;
  }

  private void report(SenderStats stats) throws IOException {
    LOG.info(
        "sent {} packets ({} bytes) and {} of repair ({}%); heard {} reports",
        stats.sourcePackets(),
        stats.sourceBytes(),
        stats.repairPackets(),
        Math.round(stats.repairOverhead() * 1000) / 10.0,
        stats.feedbackPackets());
    statsFile.write(stats);
  }
}
