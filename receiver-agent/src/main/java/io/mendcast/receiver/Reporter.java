package io.mendcast.receiver;

import static java.util.Objects.requireNonNull;

import io.mendcast.protocol.engine.Engine;
import io.mendcast.protocol.message.Beacon;
import io.mendcast.protocol.message.Lack;
import io.mendcast.protocol.message.Poll;
import io.mendcast.protocol.message.Reception;
import io.mendcast.protocol.message.Report;
import java.util.BitSet;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/** Decides whether and when to answer a poll, and writes the report. */
final class Reporter {
  /** With nothing to ask for, a receiver still answers about this often, to be counted. */
  private static final long KEEP_ALIVE_NANOS = 8_000_000_000L;

  private static final long MAX_REORDER_NANOS = 100_000_000;

  /**
   * A report reaches this far before the oldest loss that can still be repaired, since a codeword
   * that it holds may start there.
   */
  private static final int LEAD_PACKETS = 2048;

  private final long id;
  private final SplittableRandom random;
  private final PacketBuffer buffer;
  private final Recovery recovery;
  private final LossMeter meter;

  private @Nullable Beacon asked;
  private int lastPoll;
  private long answerNanos = Engine.NEVER;
  private long spreadEndNanos;
  private long keepAliveNanos;
  private long reorderNanos;

  /** The final losses before these positions have been in one report, and in two. */
  private long toldEnd = Long.MIN_VALUE;

  private long toldTwiceEnd = Long.MIN_VALUE;

  /** Those before this position have been asked about. */
  private long askedEnd = Long.MIN_VALUE;

  private Reception lastReported = Reception.UNMEASURED;

  Reporter(
      long id, SplittableRandom random, PacketBuffer buffer, Recovery recovery, LossMeter meter) {
    this.id = id;
    this.random = random;
    this.buffer = buffer;
    this.recovery = recovery;
    this.meter = meter;
  }

  void handlePoll(Beacon beacon, Poll poll, long nowNanos) {
    // A poll with an id that is not newer is a copy or came out of order. After a long silence
    // the ids may have wrapped, so then any id counts as new.
    if ((short) (poll.id() - lastPoll) <= 0
        && asked != null
        && nowNanos < spreadEndNanos + KEEP_ALIVE_NANOS) {
      return;
    }
    lastPoll = poll.id();
    asked = beacon;
    long spreadNanos = poll.spreadMicros() * 1000L;
    spreadEndNanos = nowNanos + spreadNanos;
    answerNanos = Math.min(answerNanos, nowNanos + reorderNanos + random.nextLong(spreadNanos + 1));
    reorderNanos -= reorderNanos / 32;
  }

  /** Learns how long to wait for a packet before calling it lost. */
  void reordered(long lateNanos) {
    reorderNanos = Math.max(reorderNanos, Math.min(lateNanos, MAX_REORDER_NANOS));
  }

  /** Stops waiting for late packets, which a slower path brought while a faster one worked. */
  void forgetReordering() {
    reorderNanos = 0;
  }

  /** Makes the next poll get an answer, so that a new upstream counts this receiver. */
  void introduce() {
    keepAliveNanos = 0;
  }

  long nextWakeNanos() {
    return answerNanos;
  }

  /**
   * Returns the report that is due, if any. A poll may ask only a sample to answer, but a proxy
   * gets every answer. A receiver that is served alone tells only of losses that are final.
   */
  @Nullable Report answer(long nowNanos, long playoutHead, boolean toProxy, boolean servedAlone) {
    answerNanos = Engine.NEVER;
    recovery.forgetBefore(playoutHead);
    Beacon beacon = requireNonNull(asked);
    Poll poll = requireNonNull(beacon.poll());
    long end = Math.min(buffer.end(), buffer.position(poll.end()));
    end = servedAlone ? Math.min(end, playoutHead) : end;
    Reception reception = meter.reception();
    long oldestOpen = firstMissing(Math.max(end - poll.open(), playoutHead), end);
    long finalEnd = Math.min(end, buffer.position(poll.end()) - poll.open());
    // After a stall, the polls that asked about a loss may all have gone by.
    boolean passedOver =
        beacon.steered()
            && askedEnd < end - poll.count()
            && poll.count() > 0
            && buffer.hasLoss(askedEnd, end - poll.count());
    askedEnd = poll.count() > 0 ? Math.max(askedEnd, finalEnd) : askedEnd;
    boolean untold =
        passedOver || (beacon.steered() && hasUntoldLoss(end - poll.count(), finalEnd));
    boolean lacking = oldestOpen < end || untold;
    Poll.Thinning thinning = toProxy ? Poll.Thinning.NONE : poll.thinning();
    boolean news = poll.thinning().rollCall() || nowNanos >= keepAliveNanos || isNews(reception);
    double share = news ? thinning.news() : 0;
    if (isNamedIn(poll) && !untold) {
      share = poll.expected().contains(Poll.Expected.of(id, openLosses(poll, end))) ? share : 1;
    } else if (lacking) {
      share = reception.loss() > thinning.worstLoss() ? 1 : thinning.lacking();
    }
    if (share == 0 || (share < 1 && random.nextDouble() >= share)) {
      return null;
    }
    lastReported = reception;
    toldTwiceEnd = toldEnd;
    toldEnd = Math.max(toldEnd, finalEnd);
    keepAliveNanos = nowNanos + KEEP_ALIVE_NANOS * 3 / 4 + random.nextLong(KEEP_ALIVE_NANOS / 2);
    int gatherMicros = (int) (Math.max(0, spreadEndNanos - nowNanos) / 1000);
    Lack lack = lack(oldestOpen, poll, finalEnd, end, lacking);
    if (passedOver) {
      // The sender takes a loss at the limit of its poll to have begun at any time before.
      lack.lost().set(0);
    }
    return new Report(
        beacon.session(), id, poll.id(), beacon.sentMicros(), gatherMicros, share, reception, lack);
  }

  /**
   * If a poll covers more packets than a report can, the report takes the part with the oldest loss
   * that can still be repaired.
   */
  private Lack lack(long oldestOpen, Poll poll, long finalEnd, long end, boolean lacking) {
    List<Lack.Held> held = recovery.held(poll);
    long first = Math.max(end - poll.count(), buffer.start());
    long lead = held.isEmpty() ? 0 : LEAD_PACKETS;
    first = Math.max(first, Math.min(end - Lack.MAX_SPAN, oldestOpen - lead));
    BitSet lost = new BitSet();
    for (long position = first; position < Math.min(end, first + Lack.MAX_SPAN); position++) {
      if (position < finalEnd ? buffer.isLost(position) : buffer.isMissing(position)) {
        lost.set((int) (position - first));
      }
    }
    return new Lack(lacking, (int) first, lost, held);
  }

  /**
   * A live encoder mends what repair has not, so a final loss is told twice, in case one is lost.
   */
  private boolean hasUntoldLoss(long from, long finalEnd) {
    return buffer.hasLoss(Math.max(Math.max(from, buffer.start()), toldTwiceEnd), finalEnd);
  }

  private boolean isNamedIn(Poll poll) {
    int own = Poll.Expected.of(id, 0).receiver();
    return poll.expected().stream().anyMatch(each -> each.receiver() == own);
  }

  private int openLosses(Poll poll, long end) {
    return (int) LongStream.range(end - poll.open(), end).filter(buffer::isMissing).count();
  }

  private long firstMissing(long from, long to) {
    for (long position = from; position < to; position++) {
      if (buffer.isMissing(position)) {
        return position;
      }
    }
    return to;
  }

  /**
   * The sender sizes unasked parity by the loss last reported, so a real change is worth a report.
   */
  private boolean isNews(Reception reception) {
    return reception.measured() != lastReported.measured()
        || Math.abs(reception.loss() - lastReported.loss()) > 0.01 + lastReported.loss() / 3;
  }
}
