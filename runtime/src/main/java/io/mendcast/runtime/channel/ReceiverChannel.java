package io.mendcast.runtime.channel;

import com.google.common.io.Closer;
import io.mendcast.concealment.pes.Mending;
import io.mendcast.discovery.FoundStream;
import io.mendcast.protocol.message.Beacon;
import io.mendcast.protocol.paths.PeekingWire;
import io.mendcast.receiver.Receiver;
import io.mendcast.receiver.ReceiverSettings;
import io.mendcast.receiver.ReceiverStats;
import io.mendcast.runtime.keys.Rejections;
import io.mendcast.runtime.keys.SenderWatch;
import io.mendcast.runtime.keys.WireFactory;
import io.mendcast.runtime.output.ConcealmentSwitch;
import io.mendcast.runtime.output.KeyFrameGate;
import io.mendcast.runtime.output.NewPlayerWatch;
import io.mendcast.runtime.output.Output;
import io.mendcast.text.Listing;
import io.mendcast.transport.driver.Driver;
import io.mendcast.transport.driver.PlayoutSink;
import io.mendcast.transport.driver.ReceiverDriver;
import io.mendcast.transport.endpoint.GroupSettings;
import io.mendcast.transport.endpoint.GroupSockets;
import io.mendcast.transport.socket.Addresses;
import io.mendcast.transport.socket.NetworkThread;
import io.mendcast.transport.socket.SystemClock;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.security.SecureRandom;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A receiver: the sockets for the group and for reports, the engine, and the outputs. */
@SuppressWarnings("NullAway.Init") // wire() sets the fields, and nothing reads them before it.
public final class ReceiverChannel extends Channel {
  private static final Logger LOG = LoggerFactory.getLogger(ReceiverChannel.class);

  /**
   * What a receiver is made of.
   *
   * @param proxyListen where it also serves other receivers as a proxy, if it does
   * @param gate makes what stands between playout and the output: a {@link KeyFrameGate}, or {@link
   *     Output#ungated}
   * @param conceal when the holes that repair leaves are filled in before the gate
   * @param stopAtEnd whether the end of a stream ends the channel, or the next stream is awaited
   * @param awaitWarmUp returns when the JVM is ready for the engine to start
   */
  public record Setup(
      GroupSettings group,
      ReceiverSettings engine,
      @Nullable InetSocketAddress proxyListen,
      Output.Opener output,
      Function<Output, PlayoutSink> gate,
      ConcealmentSwitch.When conceal,
      boolean stopAtEnd,
      WireFactory wires,
      Runnable awaitWarmUp) {}

  private final Setup setup;
  private final Rejections rejections = new Rejections(SystemClock::nowNanos);
  private NetworkThread network;
  private ReceivingPaths paths;
  private SenderWatch wire;
  private Receiver receiver;
  private Output output;
  private ConcealmentSwitch concealing;
  private ReceiverDriver driver;
  private @Nullable FoundStream found;

  public ReceiverChannel(Setup setup) {
    super("receive");
    this.setup = setup;
  }

  /**
   * Says where the stream was announced, which lets it come by unicast if multicast does not pass.
   * Call it before the channel is opened.
   */
  public void follow(FoundStream found) {
    this.found = found;
  }

  /** Says what lists show of the stream, in place of what its sender announces. */
  public void relist(Listing own) {
    tell(
        () -> {
          Listing listing = found == null ? own : own.orElse(found.announcement().listing());
          output.webChannels().forEach(channel -> channel.relist(listing));
        });
  }

  @Override
  protected void checkHost() throws IOException {
    setup.output().check();
    if (!setup.group().isUnicast()) {
      setup.group().choose();
    }
    if (setup.proxyListen() != null) {
      Addresses.requireLocal(setup.proxyListen().getAddress());
    }
  }

  @Override
  protected Driver wire(NetworkThread network, Closer closer)
      throws IOException, InterruptedException {
    this.network = network;
    GroupSockets sockets = new GroupSockets(network, setup.group());
    paths = new ReceivingPaths(setup.group(), sockets, setup.awaitWarmUp());
    WireFactory wires = rejections.watch(setup.wires());
    wire = new SenderWatch(wires.newWire(closer, setup.group().address()), SystemClock::nowNanos);
    PeekingWire shared = new PeekingWire(wire);
    receiver =
        new Receiver(setup.engine(), shared, new SecureRandom().nextLong(), SystemClock.nowNanos());
    output = closer.register(setup.output().open(sockets));
    output.webChannels().forEach(channel -> channel.follow(wire::state));
    concealing =
        closer.register(new ConcealmentSwitch(setup.conceal(), receiver, output, setup.gate()));
    PlayoutSink sink = new NewPlayerWatch(receiver, output, concealing);
    driver = paths.start(receiver, shared, sink, setup.stopAtEnd());
    closer.register(driver::close);
    concealing.start(driver);
    if (found != null) {
      SenderSearch search =
          new SenderSearch(
              found, setup.group().source(), this::packetsHeard, this::handleSenderFound);
      closer.register(search).start();
    }
    if (setup.proxyListen() != null) {
      // The proxy shares the receiver's thread, so it may ask the receiver where the sender is.
      ProxyChannel.Setup proxy =
          new ProxyChannel.Setup(setup.proxyListen(), this::upstream, wires, () -> {});
      closer.register(new ProxyChannel(proxy)).openOn(network);
    }
    return driver;
  }

  @Override
  protected void superviseToEnd() throws IOException, InterruptedException {
    LOG.info("ready: {}", paths.joined());
    awaitEnd();
  }

  @Override
  public Optional<Intake> intake() {
    return ask(
        () -> {
          Beacon beacon = wire.beacon();
          return new Intake(
              paths.source(),
              wire.heard(),
              beacon != null && beacon.ended(),
              null,
              beacon,
              rejections.current(),
              network.linkProblem().orElse(null));
        });
  }

  /** Puts out what it holds up to the first gap, without waiting for its time, and ends. */
  @Override
  public void finish() {
    driver.tell(output::expectEnd);
    driver.flushAndStop();
  }

  /** Returns the port that an open channel hears, which the system chose if the group's was 0. */
  public int port() {
    return paths.port();
  }

  /** Returns the engine's totals, once the channel has been opened. */
  public ReceiverStats stats() {
    return driver().ask(receiver::stats);
  }

  @Override
  public Optional<ChannelTotals> totals() {
    return ask(
        () ->
            new ChannelTotals(
                receiver.stats(),
                null,
                output.stats(),
                new ChannelTotals.LinkStats(network.linkFaults(), network.datagramsDropped()),
                concealing.totals(),
                null,
                paths.status()));
  }

  @Override
  protected void logTotals() {
    ReceiverStats stats = stats();
    LOG.info(
        "put out {} packets ({} bytes), {} of them repaired; left out {}",
        stats.packetsPlayed(),
        stats.bytesPlayed(),
        stats.packetsRecovered(),
        stats.packetsLeftOut());
    PathStatus.describe(driver().ask(paths::status)).ifPresent(LOG::info);
    Mending.Totals totals = concealing.totals();
    if (totals != null) {
      LOG.info(
          "concealed holes in {} frames, and replaced {} lost ones; left {} to the player",
          totals.framesConcealed(),
          totals.framesReplaced(),
          totals.framesUnconcealed());
    }
  }

  /** Counts what has come from a sender, by multicast or by unicast. */
  private long packetsHeard() {
    ReceiverStats stats = driver.ask(receiver::stats);
    return stats.packetsReceived()
        + stats.packetsRecovered()
        + stats.parityReceived()
        + stats.duplicates();
  }

  private void handleSenderFound(InetSocketAddress sender) {
    driver.tell(() -> receiver.handleSenderFound(sender, SystemClock.nowNanos()));
  }

  private List<InetSocketAddress> upstream() {
    return Stream.concat(setup.engine().feedback().stream(), Stream.ofNullable(receiver.sender()))
        .toList();
  }
}
