package io.mendcast.receiver;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Iterables;
import io.mendcast.protocol.engine.Datagram;
import io.mendcast.protocol.engine.PlayoutEvent;
import io.mendcast.protocol.message.Downstream;
import io.mendcast.protocol.message.Fallback;
import io.mendcast.protocol.message.Hello.Welcome;
import io.mendcast.protocol.message.KeyFrameRequest;
import io.mendcast.protocol.message.LinkReport;
import io.mendcast.protocol.message.Message;
import io.mendcast.protocol.message.Presence;
import io.mendcast.protocol.message.Report;
import io.mendcast.protocol.message.TopUp;
import io.mendcast.protocol.paths.Merger;
import io.mendcast.protocol.wire.Rejection;
import io.mendcast.protocol.wire.Wire;
import io.mendcast.receiver.uplink.CheckIns;
import io.mendcast.receiver.uplink.Subscriber;
import io.mendcast.receiver.uplink.Uplink;
import java.net.InetSocketAddress;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The receiver engine: it follows one sender, reports what it lost, and plays what it has. */
public final class Receiver implements Merger.Target {
  private static final Logger LOG = LoggerFactory.getLogger(Receiver.class);

  /**
   * A packet may play this late or early if that saves a wake-up, which costs more than all else
   * that is done for it. More saves more in slow streams, and makes the output less even.
   */
  private static final long PLAYOUT_SLACK_NANOS = 2_000_000;

  private final Uplink uplink;
  private final Subscriber subscriber;
  private final CheckIns checkIns;
  private final Wire wire;
  private final SplittableRandom random;
  private final long id;
  private final long startNanos;
  private final ReceiverCounters counters = new ReceiverCounters();
  private final Queue<PlayoutEvent> output = new ArrayDeque<>();
  private final StandbySession standby = new StandbySession();

  private @Nullable Session session;

  /** The session before, while its last packets play. */
  private @Nullable Session previous;

  private boolean stopping;
  private boolean asksForKeyFrames;
  private boolean conceals;

  /** The seed must differ between receivers: their ids come from it. */
  public Receiver(ReceiverSettings settings, Wire wire, long seed, long nowNanos) {
    this.wire = wire;
    random = new SplittableRandom(seed);
    id = random.nextLong();
    startNanos = nowNanos;
    uplink = new Uplink(settings.feedback(), wire, id);
    checkIns = new CheckIns(uplink, id, settings.name());
    subscriber = new Subscriber(id, nowNanos);
  }

  @Override
  public void handleDatagram(byte[] datagram, InetSocketAddress from, long nowNanos) {
    try {
      Message message = wire.decode(datagram);
      if (message instanceof Downstream downstream) {
        handleDownstream(downstream, from, datagram.length, nowNanos);
        if (session != null && session.id() == message.session()) {
          subscriber.handleMulticast(from, message instanceof Downstream.Source, nowNanos);
        }
      } else if (message instanceof Fallback.Pause && heeds(from, nowNanos)) {
        uplink.credit(from, datagram.length);
        subscriber.handlePause(from, nowNanos);
      } else if (message instanceof Presence.Invite invite && from.equals(uplink.sender())) {
        checkIns.handleInviteToAll(invite);
      } else if (message instanceof Fallback.Trial trial) {
        subscriber.handleTrial(trial, true, from, datagram.length, nowNanos);
      }
    } catch (Rejection rejection) {
      counters.rejected += rejection.isJunk() ? 1 : 0;
    }
  }

  /**
   * Anyone can reach this port, whatever the group's source filter, so it takes only answers to its
   * own hellos and requests, and the copy of the stream that it has subscribed to.
   */
  @Override
  public void handleReply(byte[] datagram, InetSocketAddress from, long nowNanos) {
    try {
      // An unasked copy must not be opened, or its original would count as a replay.
      int named = Wire.sessionOf(datagram);
      boolean opens = named == 0 || subscriber.expects(named, from);
      if (!opens || !handleAnswer(wire.decode(datagram), from, datagram.length, nowNanos)) {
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
    if (session != null && previous == null) {
      session.play(nowNanos, output);
    }
    if (!stopping && nowNanos >= subscriber.nextWakeNanos()) {
      uplink.sendTo(subscriber.request(nowNanos), subscriber.announcedSender());
    }
    if (!stopping && session != null) {
      sendFeedback(session, nowNanos);
    }
  }

  /** Takes where a sender that was found by name can be asked, in case no multicast comes. */
  public void handleSenderFound(InetSocketAddress sender, long nowNanos) {
    subscriber.handleSenderFound(sender, nowNanos);
  }

  @Override
  public void handleStop() {
    if (!stopping && session != null && !session.hasEnded()) {
      checkIns.sayGoodbye();
    }
    stopping = true;
  }

  @Override
  public @Nullable Datagram pollDatagram() {
    return uplink.pollDatagram();
  }

  @Override
  public @Nullable PlayoutEvent pollOutput() {
    return output.poll();
  }

  @Override
  public void handleAwake(long nowNanos) {
    Merger.Target.super.handleAwake(nowNanos);
    if (session != null && previous == null) {
      session.playEarly(nowNanos + PLAYOUT_SLACK_NANOS, output);
    }
  }

  @Override
  public long nextWakeNanos() {
    return wakeNanos(0);
  }

  @Override
  public long latestWakeNanos() {
    return wakeNanos(PLAYOUT_SLACK_NANOS);
  }

  private long wakeNanos(long slackNanos) {
    if (session == null) {
      return stopping ? NEVER : subscriber.nextWakeNanos();
    }
    Session playing = previous != null ? previous : session;
    long playNanos = Math.min(playing.nextPlayNanos(), NEVER - slackNanos) + slackNanos;
    if (stopping) {
      return playNanos;
    }
    long feedbackNanos = Math.min(session.nextReportNanos(), session.nextRequestNanos());
    feedbackNanos = Math.min(feedbackNanos, session.nextKeyFrameRequestNanos());
    feedbackNanos = Math.min(feedbackNanos, subscriber.nextWakeNanos());
    return Math.min(playNanos, Math.min(feedbackNanos, uplink.nextWakeNanos()));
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

  /** Tells whether the stream comes from a live encoder. */
  public boolean isEncoded() {
    return session != null && session.isEncoded();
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

  /** The same, but a key frame that is played sooner than this from now does not count. */
  public void requestKeyFrameAfter(long waitNanos, long nowNanos) {
    if (session != null) {
      session.requestKeyFrameAfter(waitNanos, nowNanos);
    }
  }

  /** Returns the time from sending to playout, or 0 if it follows no sender. */
  public long latencyNanos() {
    return session == null ? 0 : session.latencyNanos();
  }

  /**
   * Says whether {@link #requestKeyFrame} is called for every player that needs one. A live encoder
   * sends regular key frames until all its receivers say so.
   */
  public void setAsksForKeyFrames(boolean asks) {
    if (asksForKeyFrames && !asks && session != null) {
      session.introduce();
    }
    asksForKeyFrames = asks;
  }

  /** Says whether a live encoder's stream is concealed for every output. It may count on that. */
  public void setConceals(boolean all) {
    conceals = all;
  }

  @Override
  public @Nullable InetSocketAddress sender() {
    return uplink.sender();
  }

  @Override
  public void handlePathChange(double loss) {
    if (session != null) {
      session.handlePathChange(loss);
    }
  }

  @Override
  public long id() {
    return id;
  }

  /** Returns the totals so far. */
  public ReceiverStats stats() {
    return counters.snapshot();
  }

  private void followUpstream() {
    if (session != null && uplink.followUpstream()) {
      session.introduce();
      checkIns.introduce();
    }
  }

  /** Tells whether a sender is the one followed, or none is: only it may pause the group. */
  private boolean heeds(InetSocketAddress from, long nowNanos) {
    return session == null
        || from.equals(uplink.sender())
        || nowNanos - session.heardNanos() > StandbySession.GONE_NANOS;
  }

  private void handleDownstream(
      Downstream message, InetSocketAddress from, int bytes, long nowNanos) {
    if (session != null && message.session() == session.id()) {
      counters.secondSenders += standby.ownSenderHeard() ? 1 : 0;
      uplink.credit(from, bytes);
      session.handle(message, nowNanos);
      LinkReport report = session.measureLink(message.beacon(), bytes, nowNanos);
      if (report != null && !stopping) {
        uplink.sendUpstream(report, nowNanos);
      }
      if (!stopping) {
        checkIns.handleStream(session.reception(), nowNanos);
      }
    } else {
      standby.add(message, from, nowNanos);
      if (session == null || standby.shouldTakeOver(session.heardNanos())) {
        follow(from);
        uplink.credit(from, bytes);
      }
    }
  }

  /** Returns false if the message answers nothing that this receiver has sent. */
  private boolean handleAnswer(Message message, InetSocketAddress from, int bytes, long nowNanos) {
    if (message instanceof Downstream copy && subscriber.expects(copy.session(), from)) {
      counters.copies += copy instanceof Downstream.Source ? 1 : 0;
      handleDownstream(copy, from, bytes, nowNanos);
      return true;
    }
    if (message instanceof Welcome welcome && uplink.handleWelcome(welcome, from, nowNanos)) {
      followUpstream();
      return true;
    }
    if (message instanceof Fallback.Trial trial) {
      subscriber.handleTrial(trial, false, from, bytes, nowNanos);
      return from.equals(subscriber.sender());
    }
    if (message instanceof Presence.Invite invite) {
      return checkIns.handleInvite(invite);
    }
    if (message instanceof Fallback.Grant grant) {
      return subscriber.handleGrant(grant, from, nowNanos);
    }
    boolean answered =
        message instanceof TopUp topUp
            && uplink.hasRequestedFrom(from)
            && requireNonNull(session).handleTopUp(topUp, nowNanos);
    if (answered && from.equals(uplink.sender())) {
      // Once the stream has ended, nothing else pays for the requests that are still to come.
      uplink.credit(from, bytes);
    }
    return answered;
  }

  private void sendFeedback(Session asking, long nowNanos) {
    uplink.handleWake(nowNanos);
    followUpstream();
    boolean due = nowNanos >= asking.nextReportNanos();
    Report report = due ? asking.pollReport(nowNanos, uplink.goesToProxy()) : null;
    if (report != null && asking.isSteered()) {
      report = report.withFlags(asksForKeyFrames, conceals);
    }
    if (report != null && uplink.sendUpstream(report, nowNanos)) {
      counters.reports++;
      checkIns.handleReport(nowNanos);
    } else if (report != null) {
      asking.introduce();
    }
    TopUp request = asking.pollRequest(nowNanos);
    if (request != null) {
      uplink.sendRequest(request);
    }
    KeyFrameRequest keyFrame = asking.pollKeyFrameRequest(nowNanos);
    if (keyFrame != null) {
      uplink.sendUpstream(keyFrame, nowNanos);
    }
  }

  private void follow(InetSocketAddress from) {
    if (session != null && !session.isPlayedOut()) {
      previous = session;
    }
    counters.dropFromNewSender(standby.dropped());
    List<StandbySession.Heard> backlog = standby.takeOver();
    StandbySession.Heard first = backlog.get(0);
    session = new Session(first.message(), first.nanos(), startNanos, id, random, counters);
    counters.sessions++;
    checkIns.introduce();
    int latencyMillis = first.message().beacon().latencyMillis();
    LOG.info("receiving from {}, with a latency of {} ms", Datagram.format(from), latencyMillis);
    for (StandbySession.Heard heard : backlog) {
      session.handle(heard.message(), heard.nanos());
    }
  }
}
