package io.mendcast.sender;

import io.mendcast.protocol.engine.Engine;
import io.mendcast.protocol.message.Lack;
import io.mendcast.protocol.message.Poll;

/**
 * Decides where each window ends. The longer a window, the less parity it wastes, so it runs until
 * its first packet has just time for the rounds of repair. While the budget is short it ends at the
 * last GOP boundary before that, since a plan gains most when it sees a GOP from its start.
 */
final class Windows {
  /** At high rates a window ends here, so that a report fits a datagram. */
  static final int MAX_PACKETS = 2048;

  /**
   * A cut that leaves less than this of a window would lose more in codeword length than it gains.
   */
  private static final double MIN_CUT = 0.7;

  /** The end of a GOP that just outlasts a window, up to this much of one, is cut off too. */
  private static final double MAX_TAIL = 0.3;

  private final PacketLog log;
  private final Timing timing;
  private final int maxPolled;
  private long closedEnd;
  private long gopStart;
  private long gopStartNanos;
  private boolean ended;

  Windows(PacketLog log, Timing timing, int maxDatagramBytes) {
    this.log = log;
    this.timing = timing;
    // A report's other fields, and its envelope, take under 220 bytes.
    maxPolled = Math.min(Lack.MAX_SPAN, (maxDatagramBytes - 220) * Byte.SIZE);
  }

  /** Notes that a GOP starts in the packet now being filled. */
  void handleGopStart(long nowNanos) {
    long nextGopNanos = nowNanos + (nowNanos - gopStartNanos);
    gopStartNanos = nowNanos;
    if (!timing.favoursGops()
        || !hasPackets()
        || nextGopNanos <= firstNanos() + timing.windowNanos()) {
      return;
    }
    double filled = (double) (nowNanos - firstNanos()) / (double) timing.windowNanos();
    if (filled >= MIN_CUT || filled < MAX_TAIL) {
      gopStart = log.end();
    }
  }

  void handleEnd() {
    ended = true;
  }

  /** Returns when the window that is filling should close. */
  long dueNanos() {
    if (!hasPackets()) {
      return Engine.NEVER;
    }
    boolean full = log.end() - closedEnd >= Math.min(MAX_PACKETS, maxPolled / 3);
    return ended || full || gopStart > closedEnd ? 0 : firstNanos() + timing.windowNanos();
  }

  /** Closes the window, and returns the position where it began. */
  long close() {
    long from = closedEnd;
    closedEnd = gopStart > closedEnd ? gopStart : log.end();
    return from;
  }

  /** Returns what a round that starts now is about, and lets go of older packets. */
  Scope scope(long nowNanos) {
    long history =
        Math.max(closedEnd - maxPolled, log.firstSentAfter(nowNanos - 2 * timing.latencyNanos()));
    long firstOpen = log.firstSentAfter(nowNanos - timing.repairableNanos());
    if (maxPolled == Lack.MAX_SPAN && !timing.isBudgetShort()) {
      // A fast stream outruns one report. After a stall, a receiver catches up a part at a time.
      long worthAsking =
          log.firstSentAfter(nowNanos - timing.repairableNanos() + 2 * timing.roundNanos());
      history = Math.min(history, Math.max(closedEnd - Poll.MAX_COUNT, worthAsking));
    }
    long first = Math.min(closedEnd, history);
    log.releaseBefore(first);
    return new Scope(first, Math.min(closedEnd, Math.max(first, firstOpen)), closedEnd);
  }

  private boolean hasPackets() {
    return log.end() > closedEnd;
  }

  private long firstNanos() {
    return log.get(Math.max(closedEnd, log.start())).sentNanos();
  }
}
