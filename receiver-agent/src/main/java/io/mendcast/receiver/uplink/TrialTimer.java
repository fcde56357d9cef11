package io.mendcast.receiver.uplink;

import io.mendcast.protocol.message.Fallback.Trial;
import java.util.Arrays;

/** Times the datagrams of a {@link Trial} that come by one path. */
final class TrialTimer {
  /** What Ethernet, IPv4 and UDP add to a datagram. */
  private static final int HEADER_BYTES = 42;

  /** Datagrams that are read in one go show only that the path is fast. */
  private static final int MAX_KBPS = 1_000_000;

  private static final int MIN_GAPS = 3;

  private final long[] gapNanos = new long[Trial.LENGTH];
  private int gaps;
  private int id = -1;
  private int lastIndex;
  private long lastNanos;
  private int frameBytes;

  void handle(Trial trial, int bytes, long nowNanos) {
    if (trial.id() != id) {
      id = trial.id();
      gaps = 0;
    } else if (trial.index() > lastIndex) {
      gapNanos[gaps++] = (nowNanos - lastNanos) / (trial.index() - lastIndex);
    } else {
      return;
    }
    lastIndex = trial.index();
    lastNanos = nowNanos;
    frameBytes = bytes + HEADER_BYTES;
  }

  /**
   * Returns a trial's rate in kbit/s, or 0. It goes by the middle gap, which a stall leaves alone.
   */
  int kbps(int trial) {
    if (trial != id || gaps < MIN_GAPS) {
      return 0;
    }
    long middle = Arrays.stream(gapNanos, 0, gaps).sorted().toArray()[gaps / 2];
    return (int) Math.max(1, Math.min(MAX_KBPS, frameBytes * 8e6 / (double) Math.max(1, middle)));
  }
}
