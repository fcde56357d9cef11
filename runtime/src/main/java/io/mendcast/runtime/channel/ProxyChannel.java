package io.mendcast.runtime.channel;

import com.google.common.io.Closer;
import io.mendcast.proxy.Proxy;
import io.mendcast.proxy.ProxyStats;
import io.mendcast.runtime.keys.Rejections;
import io.mendcast.runtime.keys.WireFactory;
import io.mendcast.transport.driver.Driver;
import io.mendcast.transport.driver.ProxyDriver;
import io.mendcast.transport.socket.Addresses;
import io.mendcast.transport.socket.NetworkThread;
import io.mendcast.transport.socket.SystemClock;
import io.mendcast.transport.socket.UdpSocket;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.security.SecureRandom;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A proxy: the engine, and the one socket on which it hears reports and passes summaries on. */
@SuppressWarnings("NullAway.Init") // wire() sets the fields, and nothing reads them before it.
public final class ProxyChannel extends Channel {
  private static final Logger LOG = LoggerFactory.getLogger(ProxyChannel.class);

  /**
   * What a proxy is made of.
   *
   * @param upstream where summaries may go, best first; it is asked on the network's thread
   * @param awaitWarmUp returns when the JVM is ready for the engine to start
   */
  public record Setup(
      InetSocketAddress listen,
      Supplier<List<InetSocketAddress>> upstream,
      WireFactory wires,
      Runnable awaitWarmUp) {}

  private final Setup setup;
  private final Rejections rejections = new Rejections(SystemClock::nowNanos);
  private UdpSocket socket;
  private Proxy proxy;

  /** How often it has been asked while it reached a sender. */
  private long connectedChecks;

  public ProxyChannel(Setup setup) {
    super("proxy");
    this.setup = setup;
  }

  @Override
  protected void checkHost() throws IOException {
    Addresses.requireLocal(setup.listen().getAddress());
  }

  @Override
  protected Driver wire(NetworkThread network, Closer closer) throws IOException {
    socket = network.bind(setup.listen());
    setup.awaitWarmUp().run();
    proxy =
        new Proxy(
            setup.upstream(),
            rejections.watch(setup.wires()).newWire(closer, null),
            new SecureRandom().nextLong());
    ProxyDriver driver = ProxyDriver.start(proxy, socket);
    closer.register(driver::close);
    return driver;
  }

  @Override
  protected void superviseToEnd() throws IOException, InterruptedException {
    LOG.info("ready: merging the reports that come to {}", Addresses.format(socket.localAddress()));
    awaitEnd();
  }

  @Override
  public Optional<Intake> intake() {
    return ask(
        () -> {
          connectedChecks += proxy.isConnected() ? 1 : 0;
          return new Intake(
              "a sender through --upstream",
              connectedChecks,
              /* ended= */ false,
              null,
              null,
              rejections.current(),
              null);
        });
  }

  @Override
  public void finish() {
    driver().stop();
  }

  @Override
  public Optional<ChannelTotals> totals() {
    return ask(() -> new ChannelTotals(proxy.stats(), null, null));
  }

  @Override
  protected void logTotals() {
    ProxyStats stats = driver().ask(proxy::stats);
    LOG.info(
        "merged {} reports and {} summaries into {}",
        stats.reports(),
        stats.summariesReceived(),
        stats.summariesSent());
  }
}
