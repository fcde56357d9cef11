package io.mendcast.receiver;

import static java.util.Objects.requireNonNull;

import io.mendcast.protocol.Beacon;
import io.mendcast.protocol.Datagram;
import io.mendcast.protocol.Downstream;
import io.mendcast.protocol.Hello;
import io.mendcast.protocol.Message;
import io.mendcast.protocol.Packet;
import io.mendcast.protocol.ReceivingEngine;
import io.mendcast.protocol.Rejection;
import io.mendcast.protocol.Report;
import io.mendcast.protocol.Upstreams;
import io.mendcast.protocol.Welcome;
import io.mendcast.protocol.Wire;
import java.net.InetSocketAddress;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Objects;
import java.util.Queue;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The receiver engine: it follows one sender, reports what it lost, and plays what it has. */
public final class Receiver implements ReceivingEngine {
  private static final Logger LOG = LoggerFactory.getLogger(Receiver.class);

  /** A sender silent for this long, which is a few heartbeats, gives way to another. */
  private static final long GONE_NANOS = 3 * Beacon.HEARTBEAT_NANOS;

  /**
   * Datagrams kept from another sender, so that nothing is lost if it turns out to be a restart.
   */
  private static final int MAX_RIVAL_DATAGRAMS = 2048;

  private record Heard(Downstream message, long nanos) {}

  private final Upstreams upstreams;
  private final Wire wire;
  private final SplittableRandom random;
  private final long id;
  private final long startNanos;
  private final Counters counters = new Counters();
  private final Queue<Packet> output = new ArrayDeque<>();
  private final Queue<Datagram> datagrams = new ArrayDeque<>();
  private final Deque<Heard> rival = new ArrayDeque<>();

  private @Nullable Session session;

  /** The session before, while its last packets play. */
  private @Nullable Session previous;

  private @Nullable InetSocketAddress sender;

  /** The feedback address in use, or null for the sender. */
  private @Nullable InetSocketAddress reportingTo;

  /** The seed must differ between receivers: their ids come from it. */
  public Receiver(ReceiverSettings settings, Wire wire, long seed, long nowNanos) {

    this.wire = wire;
    random = new SplittableRandom(seed);
    id = random.nextLong();
    startNanos = nowNanos;
    upstreams = new Upstreams(settings::feedback, id, false, this::send);
    reportingTo = upstreams.current();
  }

  @Override
  public void handleDatagram(byte[] datagram, InetSocketAddress from, long nowNanos) {
    try {
      Message decoded = wire.decode(datagram);
      if (decoded instanceof Downstream message) {
        handleDownstream(message, from, nowNanos);
      } else if (decoded instanceof Welcome welcome) {
        upstreams.handleWelcome(welcome, nowNanos);
        followUpstream();
      }
    } catch (Rejection rejection) {
      counters.rejected += rejection.reason() == Rejection.Reason.UNKNOWN_TYPE ? 0 : 1;
    }
  }

  @Override
  public void handleWake(long nowNanos) {
    if (previous != null) {
      previous.play(nowNanos, output);
      previous = previous.isPlayedOut() ? null : previous;
    }
    if (session == null) {
      return;
    }
    if (previous == null) {
      session.play(nowNanos, output);
    }
    if (nowNanos >= upstreams.nextWakeNanos()) {
      upstreams.handleWake(nowNanos);
      followUpstream();
    }
    Report report =
        nowNanos < session.nextReportNanos()
            ? null
            : session.pollReport(nowNanos, upstreams.isProxy());
    if (report != null) {
      send(report, requireNonNull(reportingTo != null ? reportingTo : sender));
      upstreams.used(nowNanos);
      counters.reports++;
    }
  }

  @Override
  public @Nullable Datagram pollDatagram() {
    return datagrams.poll();
  }

  @Override
  public @Nullable Packet pollOutput() {
    return output.poll();
  }

  @Override
  public long nextWakeNanos() {
    if (session == null) {
      return NEVER;
    }
    Session playing = previous != null ? previous : session;
    return Math.min(
        playing.nextPlayNanos(), Math.min(session.nextReportNanos(), upstreams.nextWakeNanos()));
  }

  @Override
  public boolean isFinished() {
    return previous == null
        && session != null
        && session.hasEnded()
        && session.isPlayedOut()
        && output.isEmpty();
  }

  /** Returns whether the output that is now playing began in mid-stream. */
  public boolean joinedLate() {
    Session playing = previous != null ? previous : session;
    return playing != null && playing.joinedLate();
  }

  /** Returns the address that the stream comes from, once one is heard. */
  public @Nullable InetSocketAddress sender() {
    return sender;
  }

  /** Returns the totals so far. */
  public ReceiverStats stats() {
    return counters.snapshot();
  }

  private void followUpstream() {
    InetSocketAddress chosen = upstreams.current();
    if (Objects.equals(chosen, reportingTo) || session == null) {
      return;
    }
    if (reportingTo == null && sender != null) {
      send(new Hello(id, 0, false, true), sender);
    }
    reportingTo = chosen;
    session.introduce();
    LOG.info(
        "reports now go to {}",
        chosen == null
            ? "the sender, since no --feedback address reaches it"
            : chosen.getHostString() + ":" + chosen.getPort());
  }

  private void send(Message message, InetSocketAddress to) {
    datagrams.add(new Datagram(wire.encode(message), to));
  }

  private void handleDownstream(Downstream message, InetSocketAddress from, long nowNanos) {
    if (session != null && message.session() == session.id()) {
      sender = from;
      session.handle(message, nowNanos);
      return;
    }
    while (!rival.isEmpty() && isStale(rival.getFirst(), message, nowNanos)) {
      rival.removeFirst();
    }
    rival.addLast(new Heard(message, nowNanos));
    if (session == null || nowNanos - session.heardNanos() > GONE_NANOS) {
      follow(from);
    }
  }

  private boolean isStale(Heard heard, Downstream latest, long nowNanos) {
    return heard.message.session() != latest.session()
        || nowNanos - heard.nanos > 2 * GONE_NANOS
        || rival.size() >= MAX_RIVAL_DATAGRAMS;
  }

  private void follow(InetSocketAddress from) {
    if (session != null && !session.isPlayedOut()) {
      previous = session;
    }
    Heard first = rival.getFirst();
    session = new Session(first.message, first.nanos, startNanos, id, random, counters);
    sender = from;
    counters.sessions++;
    LOG.info(
        "receiving from {}:{}, with a latency of {} ms",
        from.getHostString(),
        from.getPort(),
        first.message.beacon().latencyMillis());
    for (Heard heard : rival) {
      session.handle(heard.message, heard.nanos);
    }
    rival.clear();
  }
}
