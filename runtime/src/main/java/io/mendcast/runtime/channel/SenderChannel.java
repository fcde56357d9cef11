package io.mendcast.runtime.channel;

import com.google.common.io.Closer;
import io.mendcast.discovery.Announcement;
import io.mendcast.input.Input;
import io.mendcast.input.capture.Encoding;
import io.mendcast.input.capture.EncodingStats;
import io.mendcast.input.udp.InputStats;
import io.mendcast.protocol.paths.PeekingWire;
import io.mendcast.runtime.keys.Rejections;
import io.mendcast.runtime.keys.WireFactory;
import io.mendcast.runtime.recording.Recorder;
import io.mendcast.sender.Sender;
import io.mendcast.sender.settings.SenderSettings;
import io.mendcast.sender.view.SenderStats;
import io.mendcast.sender.view.SenderView;
import io.mendcast.text.Listing;
import io.mendcast.transport.driver.Driver;
import io.mendcast.transport.driver.InputFilter;
import io.mendcast.transport.driver.SenderDriver;
import io.mendcast.transport.endpoint.GroupSettings;
import io.mendcast.transport.endpoint.GroupSockets;
import io.mendcast.transport.socket.Addresses;
import io.mendcast.transport.socket.NetworkThread;
import io.mendcast.transport.socket.SystemClock;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A sender: an input, the engine, and the socket that the stream leaves from. */
@SuppressWarnings("NullAway.Init") // wire() sets the fields, and nothing reads them before it.
public final class SenderChannel extends Channel {
  private static final Logger LOG = LoggerFactory.getLogger(SenderChannel.class);

  /**
   * What a sender is made of.
   *
   * @param listen where the stream leaves from and reports come back, or null for any free port
   * @param awaitWarmUp returns when the JVM is ready for the engine to start
   */
  public record Setup(
      GroupSettings group,
      @Nullable InetSocketAddress listen,
      SenderSettings engine,
      Input.Opener input,
      WireFactory wires,
      Runnable awaitWarmUp) {}

  private final Setup setup;
  private final Rejections rejections = new Rejections(SystemClock::nowNanos);
  private NetworkThread network;
  private SendingPaths paths;
  private Input input;
  private int datagramBytes;
  private Sender sender;
  private SenderDriver driver;
  private volatile boolean finishing;
  private @Nullable Announcement announcement;
  private @Nullable Path recording;

  public SenderChannel(Setup setup) {
    super("send");
    this.setup = setup;
  }

  /** Makes the channel announce itself on its interface. Call it before the channel is opened. */
  public void announce(Announcement announcement) {
    this.announcement = announcement;
  }

  /** Makes the channel record what it is given to send. Call it before the channel is opened. */
  public void record(Path file) {
    recording = file;
  }

  @Override
  protected void checkHost() throws IOException {
    setup.input().check();
    if (recording != null) {
      Recorder.check(recording);
    }
    setup.group().choose();
  }

  @Override
  protected Driver wire(NetworkThread network, Closer closer)
      throws IOException, InterruptedException {
    this.network = network;
    GroupSockets sockets = new GroupSockets(network, setup.group());
    // The socket first: if it has to wait for its address, nothing has been read from a pipe.
    paths = new SendingPaths(setup.group(), sockets, setup.listen());
    input = closer.register(setup.input().open(sockets));
    if (announcement != null) {
      closer.register(paths).announce(announcement);
    }
    setup.awaitWarmUp().run();
    SenderSettings wanted = setup.engine();
    datagramBytes = sockets.fitToMtu(wanted.maxDatagramBytes(), SenderSettings.MIN_DATAGRAM_BYTES);
    PeekingWire wire =
        new PeekingWire(rejections.watch(setup.wires()).newWire(closer, setup.group().address()));
    sender =
        new Sender(wanted.withMaxDatagramBytes(datagramBytes), wire, new SecureRandom().nextLong());
    InputFilter.Sink copy =
        recording == null
            ? (bytes, offset, length) -> {}
            : closer.register(Recorder.start(recording))::write;
    driver = paths.start(sender, wire, datagramBytes, copy);
    closer.register(driver::close);
    input.feed(driver.inlet());
    return driver;
  }

  @Override
  protected void superviseToEnd() throws IOException, InterruptedException {
    LOG.info(
        "ready: sending {} to {} on {}; reports come to port {}",
        input.name(),
        Addresses.format(setup.group().address()),
        paths,
        paths.port());
    SenderSettings engine = setup.engine();
    if (engine.splitLanes() > 1) {
      LOG.info(
          "each path carries one of the {} lanes, with its own parity and all sound, in at most {} kbit/s; --link-rate changes that",
          engine.splitLanes(),
          Math.round(engine.linkRate() / engine.splitLanes() / 1000));
    }
    awaitEnd();
    // Ctrl-C also ends the program that feeds the input, and that is no failure.
    if (!finishing) {
      input.throwIfFailed();
    }
  }

  /**
   * Announces the end of the stream. The sender stays for up to the latency, to repair the last of
   * it.
   */
  @Override
  public void finish() {
    finishing = true;
    input.finish(driver.inlet());
  }

  /** Changes those settings that can change in mid-stream, as soon as the engine runs. */
  public void reconfigure(SenderSettings engine) {
    tell(() -> sender.reconfigure(engine.withMaxDatagramBytes(datagramBytes)));
  }

  /** Changes what it announces for the lists of channels, as soon as the engine runs. */
  public void relist(Listing listing) {
    tell(() -> paths.relist(listing));
  }

  /** Returns the engine's totals, once the channel has been opened. */
  public SenderStats stats() {
    return driver().ask(sender::stats);
  }

  @Override
  public Optional<ChannelTotals> totals() {
    return ask(
        () ->
            new ChannelTotals(
                sender.stats(),
                input.stats(),
                null,
                new ChannelTotals.LinkStats(network.linkFaults(), network.datagramsDropped()),
                null,
                encoding().orElse(null),
                paths.status()));
  }

  @Override
  public Optional<Intake> intake() {
    return ask(
        () ->
            new Intake(
                input.name(),
                input.progress(),
                driver.hasInputEnded(),
                input.problem().orElse(null),
                null,
                rejections.current(),
                network.linkProblem().orElse(null),
                input.notes()));
  }

  @Override
  public Optional<SenderView> view() {
    return ask(() -> sender.view(SystemClock.nowNanos()));
  }

  private static double percent(double share) {
    return Math.round(share * 1000) / 10.0;
  }

  private Optional<EncodingStats> encoding() {
    return input instanceof Encoding encoded ? encoded.encoding() : Optional.empty();
  }

  @Override
  protected void logTotals() {
    SenderStats stats = stats();
    LOG.info(
        "sent {} packets ({} bytes) and {} of parity ({}%); heard {} reports",
        stats.sourcePackets(),
        stats.sourceBytes(),
        stats.repairPackets(),
        // Not the overhead that the budget limits: what was saved or dropped comes off that.
        percent((double) stats.repairBytes() / (double) Math.max(1, stats.sourceBytes())),
        stats.feedbackPackets());
    PathStatus.describe(driver().ask(paths::status)).ifPresent(LOG::info);
    if (stats.unicastPackets() > 0) {
      LOG.info(
          "sent {} packets ({}%) by unicast",
          stats.unicastPackets(), percent(stats.unicastOverhead()));
    }
    if (stats.inputBytesSaved() > 0) {
      LOG.info(
          "compaction saved {} bytes ({}%)", stats.inputBytesSaved(), percent(stats.savedShare()));
    }
    encoding()
        .map(EncodingStats::totals)
        .ifPresent(
            made ->
                LOG.info(
                    "encoded {} frames, with {} key frames and {} recoveries; left out {} for the link and {} for time",
                    made.framesEncoded(),
                    made.keyFrames(),
                    made.recoveries(),
                    made.framesDropped(),
                    made.framesSkipped()));
    InputStats in = driver().ask(input::stats);
    if (in.backupTakeovers() > 0) {
      LOG.info("times that the backup input went on air: {}", in.backupTakeovers());
    }
    if (!in.withBackup(false, false, 0).equals(InputStats.NONE)) {
      LOG.info(
          "of the input's datagrams, {} were lost, {} came when asked for, {} came twice, {} came out of order and {} were ignored; changes of source: {}",
          in.inputDatagramsLost(),
          in.inputDatagramsRecovered(),
          in.inputDuplicates(),
          in.inputReordered(),
          in.inputDatagramsIgnored(),
          in.inputSourceChanges());
    }
  }
}
