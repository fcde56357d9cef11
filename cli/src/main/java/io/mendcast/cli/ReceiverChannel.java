package io.mendcast.cli;

import com.google.common.io.Closer;
import io.mendcast.proxy.Proxy;
import io.mendcast.receiver.Receiver;
import io.mendcast.receiver.ReceiverStats;
import io.mendcast.transport.Network;
import io.mendcast.transport.Output;
import io.mendcast.transport.OutputStats;
import io.mendcast.transport.ProxyDriver;
import io.mendcast.transport.ReceiverDriver;
import io.mendcast.transport.UdpSocket;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.security.SecureRandom;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A running receiver. */
@SuppressWarnings("NullAway.Init") // The engine is asked only once it runs.
final class ReceiverChannel extends Channel {
  private static final Logger LOG = LoggerFactory.getLogger(ReceiverChannel.class);

  private final ReceiveCommand settings;
  private Receiver receiver;
  private Output output;

  ReceiverChannel(String name, ReceiveCommand settings) {
    super(name);
    this.settings = settings;
  }

  @Override
  void run(Network network, Closer closer) throws IOException, InterruptedException {
    GroupOptions link = settings.link;
    Interfaces.Choice via = link.via();
    for (Endpoint endpoint : settings.outputs.endpoints()) {
      settings.statsFile.check(endpoint);
    }
    UdpSocket reports = link.bindReports(network);
    WarmUp.await();
    UdpSocket stream = link.join(network);
    receiver =
        new Receiver(
            settings.engine(),
            link.wire(closer),
            new SecureRandom().nextLong(),
            Network.nowNanos());
    output =
        closer.register(
            new GatedOutput(settings.outputs.open(network, link), receiver::joinedLate));
    ReceiverDriver driver =
        ReceiverDriver.start(receiver, stream, reports, output, settings.exitOnEnd);
    closer.register(driver::close);
    if (settings.proxyListen != null) {
      closer.register(serveNeighbours(network.bind(settings.proxyListen), closer)::close);
    }
    ready(driver, driver::flushAndStop);
    String group = Network.format(link.group());
    LOG.info("ready: joined {} on {}", group, via);
    SilenceWatch.await(
        driver,
        stream::datagramsHeard,
        group + " on " + via.nic().getName(),
        "check that a sender runs with the same --group, that both ends use the right"
            + " --interface, and that no firewall, router or IGMP snooping is in the way");
  }

  /** The proxy shares the receiver's thread, and learns the sender's address from it. */
  private ProxyDriver serveNeighbours(UdpSocket socket, Closer closer) {
    List<InetSocketAddress> feedback = List.copyOf(settings.feedback);
    Supplier<List<InetSocketAddress>> upstream =
        () -> Stream.concat(feedback.stream(), Stream.ofNullable(receiver.sender())).toList();
    return ProxyDriver.start(
        new Proxy(upstream, settings.link.wire(closer), new SecureRandom().nextLong()), socket);
  }

  @Override
  Optional<ReceiverStats> stats() {
    return ask(() -> receiver.stats());
  }

  /** Returns the totals of all the outputs together. */
  Optional<OutputStats> outputStats() {
    return ask(() -> output.stats());
  }

  @Override
  void report() throws IOException {
    ReceiverStats stats = stats().orElse(null);
    if (stats == null) {
      return;
    }
    LOG.info(
        "put out {} packets ({} bytes), {} of them repaired; left out {}",
        stats.packetsPlayed(),
        stats.bytesPlayed(),
        stats.packetsRecovered(),
        stats.packetsLeftOut());
    settings.statsFile.write(stats, outputStats().orElseThrow(), linkStats());
  }
}
