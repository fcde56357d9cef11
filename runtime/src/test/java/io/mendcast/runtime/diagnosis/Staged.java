package io.mendcast.runtime.diagnosis;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.mendcast.protocol.message.Beacon;
import io.mendcast.protocol.wire.Rejection;
import io.mendcast.proxy.ProxyStats;
import io.mendcast.receiver.ReceiverStats;
import io.mendcast.runtime.channel.ChannelRunner;
import io.mendcast.runtime.channel.ChannelTotals;
import io.mendcast.runtime.channel.Intake;
import io.mendcast.selection.loss.LossModel;
import io.mendcast.sender.path.PathView;
import io.mendcast.sender.settings.SenderSettings;
import io.mendcast.sender.view.SenderStats;
import io.mendcast.sender.view.SenderView;
import io.mendcast.sender.view.SenderView.Peer;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A made-up channel on a virtual clock. It is well until a test changes its fields. */
public final class Staged {
  private static final long SECOND = 1_000_000_000;
  private static final double UNKNOWN = Double.POSITIVE_INFINITY;

  public final SenderSettings.Builder settings =
      SenderSettings.builder(new InetSocketAddress("239.255.77.4", 5000));

  /** The engine's totals, by the names of its record. */
  public final Map<String, Object> totals = new HashMap<>();

  public PathView path =
      new PathView(2e6, 2e6, UNKNOWN, 0, UNKNOWN, false, true, false, 0, 0, 12, SECOND);

  final List<String> logged = new ArrayList<>();
  final Journal journal = new Journal();
  List<Peer> receivers = List.of();
  List<Peer> gone = List.of();
  SenderView.@Nullable BudgetAdvice advice;
  List<Rejection.Reason> rejections = List.of();
  String packets = "IPA";
  @Nullable String linkProblem;
  int latencyMillis = 1000;
  boolean heard = true;
  boolean senderHasPackets = true;
  boolean putsOut = true;
  boolean ended;
  boolean fewRounds;
  long datagramsDropped;
  @Nullable Double framesIntact;

  private final Class<? extends Record> role;
  private final Sampler sampler = new Sampler();
  private final FindingLog log = new FindingLog((warning, line) -> logged.add(line));
  private long nowNanos;
  private int progress;
  private int sequence;
  private long bytes;

  private Staged(Class<? extends Record> role) {
    this.role = role;
  }

  public static Staged sender() {
    Staged sender = new Staged(SenderStats.class);
    sender.totals.put("receivers", 8);
    return sender;
  }

  static Staged receiver() {
    return new Staged(ReceiverStats.class);
  }

  static Staged proxy() {
    return new Staged(ProxyStats.class);
  }

  static Peer peer(String name, double loss, double residualLoss, Duration silence) {
    return new Peer(1, null, false, 1, loss, residualLoss, name, silence);
  }

  void log(String logger, boolean error, String text) {
    journal.add("", new Journal.Line(nowNanos, Instant.EPOCH, error, logger, text));
  }

  public Diagnosis after(int seconds) {
    return statusAfter(seconds).diagnosis();
  }

  /** Takes a reading each second, and returns the last. */
  public ChannelStatus statusAfter(int seconds) {
    return Stream.generate(this::tick).limit(seconds).toList().get(seconds - 1);
  }

  private ChannelStatus tick() {
    nowNanos += SECOND;
    progress += heard ? 1 : 0;
    sequence += heard && senderHasPackets ? 100 : 0;
    bytes += putsOut ? 250_000 : 0;
    if (role != ProxyStats.class) {
      totals.put(role == SenderStats.class ? "sourceBytes" : "bytesPlayed", bytes);
    }
    Beacon beacon =
        role == ReceiverStats.class && progress > 0
            ? new Beacon(1, 0, sequence, latencyMillis, false, ended, null)
            : null;
    Reading reading =
        sampler.read(
            new ChannelTotals(
                new ObjectMapper().convertValue(totals, role),
                null,
                new ChannelTotals.LinkStats(0, datagramsDropped)),
            new Intake("the source", progress, ended, null, beacon, rejections, linkProblem),
            role == SenderStats.class ? view() : null,
            nowNanos);
    Diagnosis diagnosis = Diagnoser.running(reading, journal.lines(""), nowNanos);
    log.update(diagnosis.findings(), nowNanos);
    return new ChannelStatus(
        "news", "send", ChannelRunner.State.RUNNING, diagnosis, reading, journal.lines(""));
  }

  private SenderView view() {
    return new SenderView(
        settings.build(),
        path,
        framesIntact,
        false,
        LossModel.independent(0.05),
        Duration.ofMillis(2),
        receivers,
        List.of(),
        List.of(new SenderView.Window(1, false, 0, packets, "---", List.of())),
        gone,
        advice,
        fewRounds);
  }
}
