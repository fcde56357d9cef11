package io.mendcast.sender.unicast;

import java.util.Arrays;

/**
 * Notices when most of the resends to one receiver are asked for again. They then meet a full link,
 * where each one that gets through pushes out a packet of the stream.
 */
final class LostResends {
  /** A resend is remembered until a packet this much later takes its place. */
  private static final int PLACES = 1024;

  /** The share of its counts that each review keeps, which forgets them in about 5 s. */
  private static final double KEPT = 0.98;

  /** So many resends are needed to tell. Once the counts fall below it, resends are tried again. */
  private static final int LEAST_RESENDS = 16;

  private final long[] resent = new long[PLACES];
  private final long[] dueNanos = new long[PLACES];
  private double sent;
  private double lost;

  LostResends() {
    Arrays.fill(resent, -1);
  }

  /** A request that comes before {@code arrivedNanos} may have crossed the resend. */
  void handleResend(long position, long arrivedNanos) {
    dueNanos[(int) (position % PLACES)] = arrivedNanos;
    resent[(int) (position % PLACES)] = position;
    sent++;
  }

  void handleRequest(long position, long nowNanos) {
    int place = (int) (position % PLACES);
    if (resent[place] == position && nowNanos >= dueNanos[place]) {
      resent[place] = -1;
      lost++;
    }
  }

  void review() {
    sent *= KEPT;
    lost *= KEPT;
  }

  boolean isEvident() {
    return sent >= LEAST_RESENDS && 2 * lost > sent;
  }
}
