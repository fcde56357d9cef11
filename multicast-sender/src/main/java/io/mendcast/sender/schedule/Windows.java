package io.mendcast.sender.schedule;

import io.mendcast.protocol.engine.Engine;
import io.mendcast.protocol.message.Lack;
import io.mendcast.protocol.message.Poll;
import io.mendcast.sender.stream.PacketLog;
import io.mendcast.sender.stream.Scope;

/**
 * Decides where each window ends. The longer a window, the less parity it wastes, so it runs until
 * its first packet has just time for the rounds of repair. While the budget is short it ends at the
 * last GOP boundary before that, since a plan gains most when it sees a GOP from its start.
 */
public final class Windows {
  /** At high rates a window ends here, so that a report fits a datagram. */
  static final int MAX_PACKETS = 2048;

  /** A poll reaches back this many latencies, so that it also learns of losses that are final. */
  public static final int POLL_REACH_LATENCIES = 2;

  /**
   * A cut that leaves less than this of a window would lose more in codeword length than it gains.
   */
  private static final double MIN_CUT = 0.7;

  /** The end of a GOP that just outlasts a window, up to this much of one, is cut off too. */
  private static final double MAX_TAIL = 0.3;

  private static final long ENCODER_REACH_NANOS = 1_000_000_000;

  private final PacketLog log;
  private final Timing timing;
  private final Conditions conditions;
  private final int maxPolled;
  private long reachNanos;
  private long closedEnd;
  private long closedNanos;
  private long cutAt;
  private long gopStartNanos;
  private boolean ended;

  public Windows(PacketLog log, Timing timing, Conditions conditions, int maxDatagramBytes) {
    this.log = log;
    this.timing = timing;
    this.conditions = conditions;
    reachNanos = POLL_REACH_LATENCIES * timing.latencyNanos();
    // A report's other fields, and its envelope, take under 220 bytes.
    maxPolled = Math.min(Lack.MAX_SPAN, (maxDatagramBytes - 220) * Byte.SIZE);
  }

  /** Notes that a GOP starts in the packet now being filled, behind so many that wait. */
  public void handleGopStart(int waitingPackets, long nowNanos) {
    long nextGopNanos = nowNanos + (nowNanos - gopStartNanos);
    gopStartNanos = nowNanos;
    if (!conditions.isBudgetShort()
        || !hasPackets()
        || nextGopNanos <= firstNanos() + conditions.windowNanos()) {
      return;
    }
    double filled = (double) (nowNanos - firstNanos()) / (double) conditions.windowNanos();
    if (filled >= MIN_CUT || filled < MAX_TAIL) {
      cutAt = log.end() + waitingPackets;
    }
  }

  /** Ends the window after the packets so far, of which so many still wait for the link. */
  public void cut(int waitingPackets) {
    cutAt = cutAt > log.end() ? cutAt : log.end() + waitingPackets;
  }

  /** Makes polls reach back to the oldest frame that a live encoder can return to, and further. */
  public void reachFarther() {
    reachNanos = Math.max(reachNanos, ENCODER_REACH_NANOS);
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
    long windowNanos = conditions.windowNanos();
    return Math.max(firstNanos() + windowNanos, closedNanos + windowNanos / 4);
  }

  /** Closes the window, and returns the position where it began. */
  public long close(long nowNanos) {
    closedNanos = nowNanos;
    long from = closedEnd;
    closedEnd = endsAtCut() ? cutAt : log.end();
    return from;
  }

  /** Returns what a round that starts now is about. */
  public Scope scope(long nowNanos) {
    long history = Math.max(closedEnd - maxPolled, log.firstSentAfter(nowNanos - reachNanos));
    long firstOpen = log.firstSentAfter(nowNanos - timing.repairableNanos());
    if (maxPolled == Lack.MAX_SPAN && !conditions.isBudgetShort()) {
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
    log.releaseBefore(scope.first());
    if (!conditions.topsUp()) {
      long playing = log.firstSentAfter(nowNanos - timing.latencyNanos());
      log.releasePayloadsBefore(Math.min(scope.firstOpen(), playing));
    }
  }

  private boolean endsAtCut() {
    return cutAt > closedEnd && cutAt <= log.end();
  }

  private boolean hasPackets() {
    return log.end() > closedEnd;
  }

  private long firstNanos() {
    return log.get(Math.max(closedEnd, log.start())).sentNanos();
  }
}
