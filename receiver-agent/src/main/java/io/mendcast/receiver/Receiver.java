package io.mendcast.receiver;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Iterables;
import io.mendcast.protocol.engine.Datagram;
import io.mendcast.protocol.engine.PlayoutEvent;
import io.mendcast.protocol.engine.ReceivingEngine;
import io.mendcast.protocol.message.Downstream;
import io.mendcast.protocol.message.Hello;
import io.mendcast.protocol.message.KeyFrameRequest;
import io.mendcast.protocol.message.LinkReport;
import io.mendcast.protocol.message.Message;
import io.mendcast.protocol.message.Report;
import io.mendcast.protocol.message.TopUp;
import io.mendcast.protocol.message.Welcome;
import io.mendcast.protocol.peers.Upstreams;
import io.mendcast.protocol.wire.Rejection;
import io.mendcast.protocol.wire.Wire;
import java.net.InetSocketAddress;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Objects;
import java.util.Queue;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The receiver engine: it follows one sender, reports what it lost, and plays what it has. */
public final class Receiver implements ReceivingEngine {
  private static final Logger LOG = LoggerFactory.getLogger(Receiver.class);

  private static final int MAX_CREDIT_BYTES = 1 << 16;

  /**
   * A packet may play this late if that saves a wake-up, which costs more than all else that is
   * done for it. More saves more in slow streams, and makes the output less even.
   */
  private static final long PLAYOUT_SLACK_NANOS = 2_000_000;

  private final Upstreams upstreams;
  private final Wire wire;
  private final SplittableRandom random;
  private final long id;
  private final long startNanos;
  private final ReceiverCounters counters = new ReceiverCounters();
  private final Queue<PlayoutEvent> output = new ArrayDeque<>();
  private final Queue<Datagram> datagrams = new ArrayDeque<>();
  private final StandbySession standby = new StandbySession();

  private @Nullable Session session;

  /** The session before, while its last packets play. */
  private @Nullable Session previous;

  private @Nullable InetSocketAddress sender;
  private int creditBytes;
  private boolean stopping;

  /** The feedback address in use, or null for the sender. */
  private @Nullable InetSocketAddress reportingTo;

  /** Where the last request for top-ups went. */
  private @Nullable InetSocketAddress requestedFrom;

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
      if (wire.decode(datagram) instanceof Downstream message) {
        handleDownstream(message, from, datagram.length, nowNanos);
      }
    } catch (Rejection rejection) {
      counters.rejected += rejection.isJunk() ? 1 : 0;
    }
  }

  /**
   * Anyone can reach this port, whatever the group's source filter, so it takes only answers to its
   * own hellos and requests.
   */
  @Override
  public void handleReply(byte[] datagram, InetSocketAddress from, long nowNanos) {
    try {
      // A copy of the stream must not be opened here, or its original would count as a replay.
      Message message = Wire.namesSession(datagram) ? null : wire.decode(datagram);
      if (message instanceof Welcome welcome && upstreams.mayHaveSent(welcome, from)) {
        upstreams.handleWelcome(welcome, nowNanos);
        followUpstream();
      } else if (!(message instanceof TopUp topUp
          && from.equals(requestedFrom)
          && requireNonNull(session).handleTopUp(topUp))) {
        counters.rejected++;
      }
    } catch (Rejection rejection) {
      counters.rejected += rejection.isJunk() ? 1 : 0;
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
    if (stopping) {
      return;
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
      sendReport(report, nowNanos);
    }
    TopUp.Request request = session.pollRequest(nowNanos);
    if (request != null) {
      sendRequest(request);
    }
    KeyFrameRequest keyFrame = session.pollKeyFrameRequest(nowNanos);
    if (keyFrame != null) {
      sendUpstream(keyFrame, nowNanos);
    }
  }

  @Override
  public void handleStop() {
    stopping = true;
  }

  @Override
  public @Nullable Datagram pollDatagram() {
    return datagrams.poll();
  }

  @Override
  public @Nullable PlayoutEvent pollOutput() {
    return output.poll();
  }

  @Override
  public long nextWakeNanos() {
    return wakeNanos(0);
  }

  @Override
  public long latestWakeNanos() {
    return wakeNanos(PLAYOUT_SLACK_NANOS);
  }

  private long wakeNanos(long playoutSlackNanos) {
    if (session == null) {
      return NEVER;
    }
    Session playing = previous != null ? previous : session;
    long playNanos =
        Math.min(playing.nextPlayNanos(), NEVER - playoutSlackNanos) + playoutSlackNanos;
    if (stopping) {
      return playNanos;
    }
    long feedbackNanos = Math.min(session.nextReportNanos(), session.nextRequestNanos());
    feedbackNanos = Math.min(feedbackNanos, session.nextKeyFrameRequestNanos());
    return Math.min(playNanos, Math.min(feedbackNanos, upstreams.nextWakeNanos()));
  }

  @Override
  public boolean isFinished() {
    return previous == null
        && session != null
        && session.hasEnded()
        && session.isPlayedOut()
        && output.isEmpty();
  }

  /** Tells whether all that has been heard of is put out, or left out. */
  public boolean isPlayedOut() {
    return previous == null && (session == null || session.isPlayedOut()) && output.isEmpty();
  }

  /**
   * Returns the TS packets that will follow the last output that was polled, with an empty array
   * for each that is missing so far. It must be read before the engine is called again.
   */
  public Iterable<byte[]> upcoming() {
    Session playing = previous != null ? previous : session;
    return Iterables.concat(
        Iterables.transform(
            output,
            event ->
                event instanceof PlayoutEvent.Play play
                    ? play.packet().payload()
                    : Upcoming.MISSING),
        playing == null ? List.of() : playing.upcoming());
  }

  /** Returns the next stretch that is soon to be played, if there is one. Nobody need ask. */
  public @Nullable Preview pollPreview(long nowNanos) {
    Preview preview = previous == null ? null : previous.pollPreview(nowNanos);
    return preview != null || session == null ? preview : session.pollPreview(nowNanos);
  }

  /** Tells whether the stream comes from a live encoder that makes key frames on request. */
  public boolean isSteered() {
    return session != null && session.isSteered();
  }

  /**
   * Asks a live encoder for a key frame, for a new player, unless one is about to be played. It
   * repeats the request as needed, and does nothing if the stream is a ready one.
   */
  public void requestKeyFrame(long nowNanos) {
    if (session != null) {
      session.requestKeyFrame(nowNanos);
    }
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
            : Datagram.format(chosen));
  }

  private void send(Message message, InetSocketAddress to) {
    datagrams.add(new Datagram(wire.encode(message), to));
  }

  private void handleDownstream(
      Downstream message, InetSocketAddress from, int bytes, long nowNanos) {
    if (session != null && message.session() == session.id()) {
      counters.secondSenders += standby.ownSenderHeard() ? 1 : 0;
      credit(from, bytes);
      session.handle(message, nowNanos);
      LinkReport report = session.measureLink(message.beacon(), bytes, nowNanos);
      if (report != null) {
        sendUpstream(report, nowNanos);
      }
    } else {
      standby.add(message, from, nowNanos);
      if (session == null || standby.shouldTakeOver(session.heardNanos())) {
        follow(from);
        credit(from, bytes);
      }
    }
  }

  /**
   * A source address can be forged, so no more bytes go back to one than have come from it.
   * Otherwise reports could be used to flood another host.
   */
  private void credit(InetSocketAddress from, int bytes) {
    creditBytes = Math.min(MAX_CREDIT_BYTES, (from.equals(sender) ? creditBytes : 0) + bytes);
    sender = from;
  }

  private boolean spendCredit(int bytes) {
    boolean enough = bytes <= creditBytes;
    creditBytes -= enough ? bytes : 0;
    return enough;
  }

  /** A proxy holds no packets, so requests pass it by and go to where the stream comes from. */
  private void sendRequest(TopUp.Request request) {
    byte[] bytes = wire.encode(request);
    InetSocketAddress named = upstreams.isProxy() ? null : reportingTo;
    if (named != null || spendCredit(bytes.length)) {
      requestedFrom = named != null ? named : requireNonNull(sender);
      datagrams.add(new Datagram(bytes, requestedFrom));
    }
  }

  private void sendReport(Report report, long nowNanos) {
    if (sendUpstream(report, nowNanos)) {
      counters.reports++;
    } else {
      requireNonNull(session).introduce();
    }
  }

  /** Sends to the feedback address in use. Returns false if there is no credit for it. */
  private boolean sendUpstream(Message message, long nowNanos) {
    byte[] bytes = wire.encode(message);
    if (reportingTo == null && !spendCredit(bytes.length)) {
      return false;
    }
    datagrams.add(new Datagram(bytes, requireNonNull(reportingTo != null ? reportingTo : sender)));
    upstreams.used(nowNanos);
    return true;
  }

  private void follow(InetSocketAddress from) {
    if (session != null && !session.isPlayedOut()) {
      previous = session;
    }
    List<StandbySession.Heard> backlog = standby.takeOver();
    StandbySession.Heard first = backlog.get(0);
    session = new Session(first.message(), first.nanos(), startNanos, id, random, counters);
    counters.sessions++;
    LOG.info(
        "receiving from {}, with a latency of {} ms",
        Datagram.format(from),
        first.message().beacon().latencyMillis());
    for (StandbySession.Heard heard : backlog) {
      session.handle(heard.message(), heard.nanos());
    }
  }
}
