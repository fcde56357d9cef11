package io.mendcast.sender.schedule;

import java.util.Arrays;
import java.util.stream.LongStream;

/**
 * How long answers take. Each poll counts once, with its slowest answer, and the worst fifth of
 * recent polls is set aside: a stall makes everyone late at once, and says little about the next.
 */
final class RoundTrip {
  private static final long ASSUMED_NANOS = 10_000_000;
  private static final int RECENT_POLLS = 3;
  private static final int FAR_QUICKER = 4;

  private final long[] slowest = new long[12];
  private final long[] polls = new long[slowest.length];
  private long count;
  private long newestPoll = Long.MIN_VALUE;
  private long nanos = ASSUMED_NANOS;
  private long jitterNanos;
  private long worstNanos;

  /** The first answer to each of the last two polls. */
  private final long[] quickest = new long[2];

  void add(long poll, long answerNanos) {
    if (poll > newestPoll) {
      forgetIfFarQuicker();
      newestPoll = poll;
      quickest[(int) (count % 2)] = answerNanos;
      int slot = (int) (count++ % slowest.length);
      polls[slot] = poll;
      slowest[slot] = -1;
    }
    int filled = (int) Math.min(count, slowest.length);
    for (int slot = 0; slot < filled; slot++) {
      if (polls[slot] == poll && answerNanos > slowest[slot]) {
        slowest[slot] = answerNanos;
        long[] sorted = Arrays.copyOf(slowest, filled);
        Arrays.sort(sorted);
        nanos = sorted[(filled - 1) * 4 / 5];
        jitterNanos = nanos - sorted[0];
        worstNanos = sorted[filled - 1];
      }
    }
  }

  /** Once the last few polls were all far quicker, those before show a stall that is over. */
  private void forgetIfFarQuicker() {
    long recent =
        LongStream.range(Math.max(0, count - RECENT_POLLS), count)
            .map(poll -> slowest[(int) (poll % slowest.length)])
            .max()
            .orElse(0);
    if (isFarQuicker(recent)) {
      Arrays.setAll(slowest, slot -> Math.min(slowest[slot], recent));
    }
  }

  boolean isFarQuicker(long answerNanos) {
    return FAR_QUICKER * Math.max(answerNanos, ASSUMED_NANOS) < nanos;
  }

  /** Returns the slowest answer to the newest poll. */
  long latestNanos() {
    return count == 0 ? ASSUMED_NANOS : slowest[(int) ((count - 1) % slowest.length)];
  }

  /** Returns what the last two polls both took at least, which a single stall leaves alone. */
  long quickestNanos() {
    return Math.min(quickest[0], quickest[1]);
  }

  long worstNanos() {
    return worstNanos;
  }

  long nanos() {
    return nanos;
  }

  /**
   * Returns by how much it varies. All of that may lie on the way down, as with Wi-Fi power saving.
   */
  long jitterNanos() {
    return jitterNanos;
  }
}
