package io.mendcast.receiver;

import io.mendcast.protocol.message.Reception;
import java.util.ArrayDeque;
import java.util.Deque;

/** Measures loss, its bursts, and what stays lost, over the last one to two thousand packets. */
final class LossMeter {
  /**
   * Counts are halved when they reach this: longer is steadier, shorter follows a changing link
   * sooner.
   */
  private static final int MEMORY_PACKETS = 2048;

  private static final int ENOUGH_PACKETS = 64;

  /** Outlasts the time in which a sender finds that a link is full, and makes sure of it. */
  private static final int REMEMBERED_SECONDS = 4;

  private record Counts(
      long nanos, double announced, double lost, double bursts, double due, double leftOut) {}

  private final Deque<Counts> earlier = new ArrayDeque<>();
  private double announced;
  private double lost;
  private double bursts;
  private double due;
  private double leftOut;

  /** Counts newly announced packets, of which one run is missing. */
  void announced(long packets, long missing) {
    // A long run is an outage, which would distort the estimate of the link's usual loss.
    if (missing > ENOUGH_PACKETS) {
      return;
    }
    announced += (double) packets;
    lost += (double) missing;
    bursts += missing > 0 ? 1 : 0;
    if (announced > MEMORY_PACKETS) {
      announced /= 2;
      lost /= 2;
      bursts /= 2;
    }
  }

  /** Takes back a loss: the packet has come after all, out of order. */
  void reordered() {
    if (lost >= 1) {
      bursts -= bursts / lost;
      lost--;
    }
  }

  /** Raises the loss to a share that is known to hold from now on. */
  void expectAtLeast(double loss) {
    double more = Math.max(0, loss * announced - lost);
    bursts += more;
    lost += more;
  }

  /** Notes the counts each second, for {@link #forgetLately}. */
  void remember(long nowNanos) {
    if (earlier.isEmpty() || nowNanos - earlier.getLast().nanos >= 1_000_000_000) {
      earlier.add(new Counts(nowNanos, announced, lost, bursts, due, leftOut));
      if (earlier.size() > REMEMBERED_SECONDS) {
        earlier.remove();
      }
    }
  }

  /** Forgets the last few seconds, whose losses the sender has caused by sending too fast. */
  void forgetLately() {
    Counts counts = earlier.peek();
    if (counts != null) {
      announced = Math.max(counts.announced, Math.min(announced, ENOUGH_PACKETS));
      lost = counts.lost;
      bursts = counts.bursts;
      due = counts.due;
      leftOut = counts.leftOut;
      earlier.clear();
    }
  }

  void played(boolean present) {
    due++;
    leftOut += present ? 0 : 1;
    if (due > MEMORY_PACKETS) {
      due /= 2;
      leftOut /= 2;
    }
  }

  Reception reception() {
    if (announced < ENOUGH_PACKETS) {
      return Reception.UNMEASURED;
    }
    double burst = bursts > 0 ? Math.max(1, lost / bursts) : 1;
    return new Reception(true, lost / announced, burst, due > 0 ? leftOut / due : 0);
  }
}
