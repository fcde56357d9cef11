package io.mendcast.receiver;

import com.google.common.collect.Iterables;
import io.mendcast.protocol.engine.Engine;
import io.mendcast.protocol.engine.PlayoutEvent;
import io.mendcast.protocol.message.Beacon;
import io.mendcast.protocol.message.Beacon.Stamp;
import io.mendcast.protocol.message.Downstream;
import io.mendcast.protocol.message.Downstream.Parity;
import io.mendcast.protocol.message.Downstream.Source;
import io.mendcast.protocol.message.KeyFrameRequest;
import io.mendcast.protocol.message.LinkReport;
import io.mendcast.protocol.message.Packet;
import io.mendcast.protocol.message.Poll;
import io.mendcast.protocol.message.Reception;
import io.mendcast.protocol.message.Report;
import io.mendcast.protocol.message.TopUp;
import io.mendcast.receiver.start.QuickStart;
import io.mendcast.receiver.uplink.LinkMeter;
import java.util.List;
import java.util.Queue;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** All that a receiver holds for one run of one sender. */
final class Session {
  private final int id;
  private final ReceiverCounters counters;
  private final LossMeter meter = new LossMeter();
  private final Supplier<Reception> reception = meter::reception;
  private final PlayoutClock clock;
  private final PacketBuffer buffer;
  private final Playout playout;
  private final Previewer previewer;
  private final Recovery recovery;
  private final Reporter reporter;
  private final Requester requester;
  private final KeyFrameRequester keyFrames;
  private final LinkMeter linkMeter;
  private final boolean steered;
  private final boolean encoded;
  private final @Nullable QuickStart quickStart;
  private long newestSentNanos = Long.MIN_VALUE;
  private int congestions;
  private long heardNanos;

  private boolean ended;

  /**
   * Begins at the stream's start if the receiver was there for it, and otherwise at {@code first}.
   */
  Session(
      Downstream first,
      long nowNanos,
      long listeningSinceNanos,
      long receiverId,
      SplittableRandom random,
      ReceiverCounters counters) {
    Beacon beacon = first.beacon();
    long latencyNanos = beacon.latencyMillis() * 1_000_000L;
    long ageNanos = Integer.toUnsignedLong(beacon.sentMicros() - Beacon.FIRST_MICROS) * 1000;
    int start = beacon.nextSequence() - (first instanceof Source ? 1 : 0);
    if (beacon.young() && nowNanos - ageNanos >= listeningSinceNanos) {
      start = Beacon.FIRST_SEQUENCE;
    }
    this.id = beacon.session();
    boolean midStream = start != Beacon.FIRST_SEQUENCE || !beacon.young();
    this.counters = counters;
    clock = new PlayoutClock(beacon.sentMicros(), nowNanos, latencyNanos / 2);
    buffer = new PacketBuffer(start);
    playout =
        new Playout(buffer, clock, meter, counters, latencyNanos, midStream, beacon.compact());
    previewer = new Previewer(buffer, playout, beacon.compact());
    recovery = new Recovery(buffer, this::recovered, counters::dropRepair);
    reporter = new Reporter(receiverId, random, buffer, recovery, meter);
    requester = new Requester(id, receiverId, buffer, playout, recovery, meter);
    keyFrames = new KeyFrameRequester(id, playout);
    linkMeter = new LinkMeter(receiverId);
    steered = beacon.steered();
    encoded = beacon.encoded();
    playout.keepHistory(steered ? Poll.ENCODER_REACH_NANOS : 0);
    heardNanos = nowNanos;
    if (midStream) {
      wantKeyFrame(start, nowNanos);
    }
    // A live encoder makes a key frame instead. After another session, the past has been played.
    boolean wantsPast = midStream && !steered && counters.sessions == 0;
    quickStart =
        wantsPast && beacon.topUps()
            ? new QuickStart(id, receiverId, start, latencyNanos, this::prepend, nowNanos)
            : null;
    if (wantsPast && quickStart == null) {
      QuickStart.sayNotOffered();
    }
  }

  int id() {
    return id;
  }

  long heardNanos() {
    return heardNanos;
  }

  Supplier<Reception> reception() {
    return reception;
  }

  boolean isSteered() {
    return steered;
  }

  boolean isEncoded() {
    return encoded;
  }

  boolean hasEnded() {
    return ended;
  }

  boolean isPlayedOut() {
    return playout.head() == buffer.end();
  }

  void handle(Downstream message, long nowNanos) {
    Beacon beacon = message.beacon();
    long silenceNanos = nowNanos - heardNanos;
    heardNanos = nowNanos;
    ended |= beacon.ended();
    long sentNanos = clock.observe(beacon.sentMicros(), nowNanos);
    // Multicast may come long after a copy by unicast, and its word is then out of date.
    if (sentNanos >= newestSentNanos) {
      newestSentNanos = sentNanos;
      playout.setLatency(beacon.latencyMillis() * 1_000_000L);
      requester.setOffered(beacon.topUps(), nowNanos);
    }
    long next = buffer.position(beacon.nextSequence());
    long announced = next - buffer.end();
    if (announced > 0) {
      if (new PlayoutEvent.Gap(announced, silenceNanos).isOutage()) {
        wantKeyFrame(next - 1, nowNanos);
      }
      playout.abandonBefore(next - PacketBuffer.MAX_PACKETS);
      buffer.extendTo(next, sentNanos);
      playout.fitLatency();
      long missing = announced - (message instanceof Source ? 1 : 0);
      meter.announced(announced, missing);
      linkMeter.handleMissing(missing);
    }
    if (message instanceof Source source) {
      handleSource(source, next - 1, announced <= 0, sentNanos, nowNanos);
    } else if (message instanceof Parity parity) {
      counters.parity++;
      recovery.handleParity(parity, playout.head());
    } else if (message instanceof Downstream.Survey survey) {
      recovery.handleSurvey(survey);
    }
    Poll poll = beacon.poll();
    if (poll != null) {
      reporter.handlePoll(beacon, poll, nowNanos);
    }
  }

  /** Takes the beacon of a datagram of so many bytes, and returns a report if one is due. */
  @Nullable LinkReport measureLink(Beacon beacon, int bytes, long nowNanos) {
    Stamp stamp = beacon.stamp();
    if (stamp == null) {
      return null;
    }
    if (stamp.congestions() != congestions) {
      congestions = stamp.congestions();
      meter.forgetLately();
      linkMeter.handleCut();
    }
    meter.remember(nowNanos);
    if (stamp.panelBits() == Stamp.NO_PANEL) {
      return null;
    }
    LinkReport.Reading reading = linkMeter.handle(stamp, beacon.sentMicros(), bytes, nowNanos);
    List<LinkReport.Reading> due = reading == null ? List.of() : linkMeter.due(reading);
    return due.isEmpty() ? null : new LinkReport(id, due);
  }

  /**
   * Takes the sender's answer to a request, and returns false for any other message. It has come by
   * another path than the stream, so it tells nothing of the stream's loss or delay.
   */
  boolean handleTopUp(TopUp message, long nowNanos) {
    if (quickStart != null && quickStart.handle(message, nowNanos)) {
      return true;
    }
    if (message instanceof TopUp.Offer offer && requester.isAnswer(offer.token())) {
      requester.handleOffer(offer);
      return true;
    }
    if (message instanceof TopUp.Resend resend && requester.isAnswer(resend.token())) {
      requester.handleAnswer();
      long position = buffer.position(resend.packet().sequence());
      if (buffer.isMissing(position)) {
        recovered(position, resend.packet());
        recovery.retry();
      } else {
        counters.duplicates++;
      }
      return true;
    }
    return false;
  }

  void play(long nowNanos, Queue<PlayoutEvent> output) {
    int before = output.size();
    playout.play(nowNanos, output);
    if (keyFrames.nextWakeNanos() != Engine.NEVER) {
      for (PlayoutEvent event : Iterables.skip(output, before)) {
        if (event instanceof PlayoutEvent.Play play) {
          keyFrames.handlePlayed(play.packet());
        }
      }
    }
  }

  /** Plays the next packet if it is due by a time. A missing one keeps all its time for repair. */
  void playEarly(long dueByNanos, Queue<PlayoutEvent> output) {
    long dueNanos = playout.nextWakeNanos();
    if (dueNanos <= dueByNanos && playout.hasAllDueAt(dueNanos)) {
      play(dueNanos, output);
    }
  }

  /** Asks for a key frame among the packets that are yet to be played. */
  void requestKeyFrame(long nowNanos) {
    wantKeyFrame(playout.head(), nowNanos);
  }

  /** Asks for a key frame among the packets that are played this long from now, or later. */
  void requestKeyFrameAfter(long waitNanos, long nowNanos) {
    long from = buffer.end();
    while (from > playout.head() && playout.dueNanos(from - 1) - nowNanos >= waitNanos) {
      from--;
    }
    wantKeyFrame(from, nowNanos);
  }

  long latencyNanos() {
    return playout.latencyNanos();
  }

  @Nullable KeyFrameRequest pollKeyFrameRequest(long nowNanos) {
    return keyFrames.poll(nowNanos);
  }

  long nextKeyFrameRequestNanos() {
    return keyFrames.nextWakeNanos();
  }

  @Nullable Report pollReport(long nowNanos, boolean toProxy) {
    return reporter.answer(nowNanos, playout.head(), toProxy, requester.isServedAlone());
  }

  @Nullable TopUp pollRequest(long nowNanos) {
    if (nowNanos >= requester.nextWakeNanos()) {
      return requester.request(nowNanos);
    }
    return quickStart == null ? null : quickStart.poll(nowNanos);
  }

  long nextRequestNanos() {
    return Math.min(
        requester.nextWakeNanos(), quickStart == null ? Engine.NEVER : quickStart.nextWakeNanos());
  }

  Iterable<byte[]> upcoming() {
    return playout.upcoming();
  }

  @Nullable Preview pollPreview(long nowNanos) {
    return previewer.poll(nowNanos, ended);
  }

  void handlePathChange(double loss) {
    meter.expectAtLeast(loss);
    reporter.forgetReordering();
    reporter.introduce();
    requester.forgetOffer();
  }

  void introduce() {
    reporter.introduce();
  }

  long nextPlayNanos() {
    return playout.nextWakeNanos();
  }

  long nextReportNanos() {
    return reporter.nextWakeNanos();
  }

  private boolean prepend(List<Packet> packets, long nowNanos) {
    if (!playout.prepend(packets, nowNanos)) {
      return false;
    }
    counters.received += packets.size();
    previewer.restart();
    recovery.retry();
    return true;
  }

  private void wantKeyFrame(long position, long nowNanos) {
    if (steered) {
      keyFrames.want((int) position, nowNanos);
    }
  }

  private void handleSource(
      Source source, long position, boolean overtaken, long sentNanos, long nowNanos) {
    if (!buffer.isMissing(position)) {
      counters.duplicates++;
      return;
    }
    long revealedNanos = clock.localNanos(buffer.senderNanos(position));
    buffer.put(position, source.packet(), sentNanos);
    if (position >= playout.head()) {
      counters.received++;
    } else {
      counters.duplicates++;
    }
    if (overtaken) {
      meter.reordered();
      reporter.reordered(nowNanos - revealedNanos);
      recovery.retry();
    }
  }

  private void recovered(long position, Packet packet) {
    buffer.put(position, packet, clock.senderNanos(packet.sentMicros()));
    if (position >= playout.head()) {
      counters.recovered++;
    }
  }
}
