package io.mendcast.sender.keyframes;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.OptionalLong;

/**
 * Finds lasting growth in a count of receivers. Those that move between proxies are for a while
 * counted twice, or not at all, and neither that nor its end is growth.
 */
final class AudienceGrowth {
  private static final long INTERVAL_NANOS = 250_000_000;

  /** A count must last this long, which is longer than a dead proxy is remembered. */
  private static final long LASTING_NANOS = 3_000_000_000L;

  /** A count that returns to what it was within this time has not grown. */
  private static final long MEMORY_NANOS = 10_000_000_000L;

  /** A joiner is counted at its first poll, and polls may be this far apart, or one latency. */
  private static final long POLL_NANOS = 1_000_000_000;

  /** {@code lasting} is the least count of the last {@link #LASTING_NANOS}. */
  private record Sample(long nanos, long position, long count, long lasting) {}

  private final Deque<Sample> samples = new ArrayDeque<>();
  private final long unseenNanos;
  private long dueNanos = Long.MIN_VALUE;

  AudienceGrowth(long latencyNanos) {
    unseenNanos = LASTING_NANOS + Math.max(POLL_NANOS, latencyNanos);
  }

  /** Returns when the next count is wanted. */
  long dueNanos() {
    return dueNanos;
  }

  /**
   * Takes the count and the stream's position. If the count has grown for good, it returns the
   * earliest position at which the newcomers can have joined.
   */
  OptionalLong add(long count, long position, long nowNanos) {
    dueNanos = nowNanos + INTERVAL_NANOS;
    samples.removeIf(sample -> sample.nanos < nowNanos - unseenNanos - MEMORY_NANOS);
    long lasting = count;
    long highest = samples.isEmpty() ? count : Long.MIN_VALUE;
    long joined = 0;
    for (Sample sample : samples) {
      lasting = sample.nanos > nowNanos - LASTING_NANOS ? Math.min(lasting, sample.count) : lasting;
      highest = Math.max(highest, sample.lasting);
      joined = sample.nanos <= nowNanos - unseenNanos ? sample.position : joined;
    }
    samples.add(new Sample(nowNanos, position, count, lasting));
    return lasting > highest ? OptionalLong.of(joined) : OptionalLong.empty();
  }
}
