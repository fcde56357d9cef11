package io.mendcast.sender.schedule;

import io.mendcast.protocol.engine.Engine;
import io.mendcast.protocol.message.Lack;
import io.mendcast.protocol.message.Poll;
import io.mendcast.sender.stream.PacketLog;
import io.mendcast.sender.stream.Scope;

/**
 * Decides where each window ends. The longer a window, the less parity it wastes, so it runs until
 * its first packet has just time for the rounds of repair. While repair is dear it ends at a GOP
 * boundary nearby, since a plan gains most when it sees a GOP from its start. On a full wire it
 * overlaps the next one instead.
 */
public final class Windows {
  /** At high rates a window ends here, so that a report fits a datagram. */
  static final int MAX_PACKETS = 2048;

  /** A poll reaches back this many latencies, so that it also learns of losses that are final. */
  public static final int POLL_REACH_LATENCIES = 2;

  /**
   * At a high price, up to this part of a window is cut off at either end for a GOP's start. More
   * would lose more in codeword length than it gains.
   */
  private static final double MAX_CUT = 0.3;

  private final PacketLog log;
  private final Timing timing;
  private final Conditions conditions;
  private final int maxPolled;
  private long reachNanos;
  private long closedEnd;
  private long closedNanos;
  private long cutAt;

  /** From here to the end of the last window, losses may wait for the next. */
  private long overlapStart;

  private long gopStartNanos;
  private boolean inLargeFrame;
  private boolean ended;

  public Windows(PacketLog log, Timing timing, Conditions conditions, int maxDatagramBytes) {
    this.log = log;
    this.timing = timing;
    this.conditions = conditions;
    // A report's other fields, and its envelope, take under 220 bytes.
    maxPolled = Math.min(Lack.MAX_SPAN, (maxDatagramBytes - 220) * Byte.SIZE);
  }

  /** Notes that a GOP starts in the packet now being filled, behind so many that wait. */
  public void handleGopStart(int waitingPackets, long nowNanos) {
    long nextGopNanos = nowNanos + (nowNanos - gopStartNanos);
    gopStartNanos = nowNanos;
    if (!hasPackets()
        || overlapStart < closedEnd
        || nextGopNanos <= firstNanos() + conditions.windowNanos()) {
      return;
    }
    double filled = (double) (nowNanos - firstNanos()) / (double) conditions.windowNanos();
    double mayCut = MAX_CUT * (1 - conditions.caution());
    if (filled >= 1 - mayCut || filled < mayCut) {
      cutAt = log.end() + waitingPackets;
    }
  }

  /** Ends the window after the packets so far, of which so many still wait for the link. */
  public void cut(int waitingPackets) {
    cutAt = cutAt > log.end() ? cutAt : log.end() + waitingPackets;
  }

  /** Makes polls reach back to the oldest frame that a live encoder can return to, and further. */
  public void reachFarther() {
    reachNanos = Poll.ENCODER_REACH_NANOS;
  }

  /** One loss spoils a large frame, so its windows are halved to leave time for more rounds. */
  public void setInLargeFrame(boolean now) {
    inLargeFrame = now;
  }

  public void handleEnd() {
    ended = true;
  }

  /** Returns when the window that is filling should close. */
  public long dueNanos() {
    if (!hasPackets()) {
      return Engine.NEVER;
    }
    boolean full = log.end() - closedEnd >= Math.min(MAX_PACKETS, maxPolled / 3);
    if (ended || full || endsAtCut()) {
      return 0;
    }
    // Packets that waited for the link have less time left, but must still make a useful window.
    long windowNanos = conditions.windowNanos() / (inLargeFrame ? 2 : 1);
    return Math.max(firstNanos() + windowNanos, closedNanos + windowNanos / 4);
  }

  /** Closes the window, and returns the position where it began. */
  public long close(long nowNanos) {
    closedNanos = nowNanos;
    long from = closedEnd;
    closedEnd = endsAtCut() ? cutAt : log.end();
    long overlapNanos = ended || closedEnd <= log.start() ? 0 : conditions.overlapNanos();
    overlapStart =
        overlapNanos == 0
            ? closedEnd
            : Math.max(
                Math.min(from + 1, closedEnd),
                log.firstSentAfter(log.get(closedEnd - 1).sentNanos() - overlapNanos));
    return from;
  }

  /** Returns the position from which the losses of the last window may wait for the next. */
  public long overlapStart() {
    return overlapStart;
  }

  /** Returns what a round that starts now is about. */
  public Scope scope(long nowNanos) {
    long history =
        Math.max(
            closedEnd - maxPolled,
            log.firstSentAfter(
                nowNanos - Math.max(reachNanos, POLL_REACH_LATENCIES * timing.latencyNanos())));
    // A latency that has just grown reaches back to payloads that are gone.
    long firstOpen =
        Math.max(log.payloadStart(), log.firstSentAfter(nowNanos - timing.repairableNanos()));
    if (maxPolled == Lack.MAX_SPAN && conditions.caution() == 1) {
      // A fast stream has more open packets than one report holds. The poll covers them all, so
      // that after a stall a receiver can catch up a part at a time.
      long worthAsking =
          log.firstSentAfter(nowNanos - timing.repairableNanos() + 2 * timing.roundNanos());
      history = Math.min(history, Math.max(closedEnd - Poll.MAX_COUNT, worthAsking));
    }
    long first = Math.min(closedEnd, history);
    return new Scope(first, Math.min(closedEnd, Math.max(first, firstOpen)), closedEnd);
  }

  /**
   * Lets go of the packets that are too old for any round from this scope on, and of the payloads
   * that no parity can reach in time. A top-up may come later, where multicast is slower than
   * unicast.
   */
  public void releaseBefore(Scope scope, long nowNanos) {
    long playedNanos = nowNanos - timing.latencyNanos();
    // A receiver plays by the fastest multicast, which may be this much slower than a top-up.
    long playing =
        log.firstSentAfter(playedNanos - (conditions.topsUp() ? timing.unicastTripNanos() : 0));
    log.releaseBefore(conditions.topsUp() ? Math.min(scope.first(), playing) : scope.first());
    log.releasePayloadsBefore(Math.min(scope.firstOpen(), playing));
  }

  private boolean endsAtCut() {
    return cutAt > closedEnd && cutAt <= log.end();
  }

  private boolean hasPackets() {
    return log.end() > closedEnd || overlapStart < closedEnd;
  }

  private long firstNanos() {
    return log.get(Math.max(overlapStart, log.start())).sentNanos();
  }
}
