package io.mendcast.cli;

import com.google.common.io.Closer;
import io.mendcast.proxy.Proxy;
import io.mendcast.proxy.ProxyStats;
import io.mendcast.transport.Network;
import io.mendcast.transport.ProxyDriver;
import io.mendcast.transport.UdpSocket;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.security.SecureRandom;
import java.util.List;
import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A running proxy. */
@SuppressWarnings("NullAway.Init") // The engine is asked only once it runs.
final class ProxyChannel extends Channel {
  private static final Logger LOG = LoggerFactory.getLogger(ProxyChannel.class);

  private final ProxyCommand settings;
  private Proxy proxy;

  ProxyChannel(String name, ProxyCommand settings) {
    super(name);
    this.settings = settings;
  }

  @Override
  void run(Network network, Closer closer) throws IOException, InterruptedException {
    settings.statsFile.check();
    UdpSocket socket = network.bind(settings.listen);
    WarmUp.await();
    List<InetSocketAddress> upstream = List.copyOf(settings.upstream);
    proxy = new Proxy(() -> upstream, settings.keys.wire(closer), new SecureRandom().nextLong());
    ProxyDriver driver = ProxyDriver.start(proxy, socket);
    closer.register(driver::close);
    ready(driver, driver::stop);
    LOG.info("ready: merging the reports that come to {}", Network.format(socket.localAddress()));
    long[] connectedChecks = {0};
    SilenceWatch.await(
        driver,
        () -> driver.ask(proxy::isConnected) ? ++connectedChecks[0] : connectedChecks[0],
        "a sender through --upstream",
        "check that the sender runs with --listen on that port, and that no firewall is in the way");
  }

  @Override
  Optional<ProxyStats> stats() {
    return ask(() -> proxy.stats());
  }

  @Override
  void report() throws IOException {
    ProxyStats stats = stats().orElse(null);
    if (stats != null) {
      LOG.info(
          "merged {} reports and {} summaries into {}",
          stats.reports(),
          stats.summariesReceived(),
          stats.summariesSent());
      settings.statsFile.write(stats);
    }
  }
}
