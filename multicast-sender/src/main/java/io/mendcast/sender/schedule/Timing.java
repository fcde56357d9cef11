package io.mendcast.sender.schedule;

/**
 * Measures the stream's pace and the round trip, and works out from them how long the steps of
 * repair take. It holds no policy: {@link Conditions} says what the loss and the budget are like.
 *
 * <p>A receiver plays a packet one latency after it would have arrived. Parity takes the same path,
 * so what leaves within the latency, less a margin for jitter, is in time.
 */
public final class Timing {
  /** At 5% loss each round leaves about a tenth of the losses; more rounds shorten the window. */
  private static final int MAX_ROUNDS = 5;

  /** A short budget has little left for late rounds, and gains more from a longer window. */
  private static final int SHORT_BUDGET_ROUNDS = 3;

  /** Each round leaves more behind at higher loss, so each step of this much adds a round. */
  private static final double LOSS_FOR_A_ROUND = 0.08;

  private static final long MILLI = 1_000_000;

  /** How much of the latency to keep free for a host that stalls. Time kept shortens the window. */
  public enum Margin {
    /** The budget is short, so long windows matter more than safety. */
    SHORT_BUDGET(25, 4),
    /** The budget is ample, so safety is cheap. */
    AMPLE_BUDGET(10, 2),
    /** The first window, during which the JVMs are still slow. */
    COLD_START(4, 2);

    /** The latency is divided by these, for the least and the most that is kept. */
    private final int leastDivisor;

    private final int mostDivisor;

    Margin(int leastDivisor, int mostDivisor) {
      this.leastDivisor = leastDivisor;
      this.mostDivisor = mostDivisor;
    }
  }

  private final long latencyNanos;
  private final RoundTrip roundTrip = new RoundTrip();
  private long intervalNanos = 5 * MILLI;
  private long lastPacketNanos = -1;

  public Timing(long latencyNanos) {
    this.latencyNanos = latencyNanos;
  }

  /** Returns the timing that a sender settles on, if its pace and its round trip never vary. */
  public static Timing steady(long latencyNanos, long intervalNanos, long roundTripNanos) {
    Timing timing = new Timing(latencyNanos);
    timing.intervalNanos = Math.min(intervalNanos, latencyNanos);
    timing.handleAnswer(0, roundTripNanos);
    return timing;
  }

  public void handlePacket(long nowNanos) {
    if (lastPacketNanos >= 0) {
      intervalNanos += (Math.min(nowNanos - lastPacketNanos, latencyNanos) - intervalNanos) / 32;
    }
    lastPacketNanos = nowNanos;
  }

  /** Takes the time from sending a poll to one of its answers. */
  public void handleAnswer(long poll, long roundTripNanos) {
    roundTrip.add(poll, Math.min(roundTripNanos, latencyNanos));
  }

  public long roundTripNanos() {
    return roundTrip.nanos();
  }

  public long latencyNanos() {
    return latencyNanos;
  }

  /** Returns the mean time between packets. */
  public long intervalNanos() {
    return intervalNanos;
  }

  /** Returns how long a poll waits for a datagram to carry it, before a heartbeat does. */
  public long pollWaitNanos() {
    return Math.max(MILLI, Math.min(intervalNanos * 2, latencyNanos / 40));
  }

  /**
   * Returns how long a poll stays open: a round trip from its second copy, if the first is lost.
   */
  public long answerNanos() {
    long nanos = roundTrip.nanos();
    if (nanos > latencyNanos / 4) {
      // So long a round trip leaves hardly any rounds. If the latest answer was far quicker, the
      // cause was a stall that is over, and waiting for the estimate to follow would lose packets.
      nanos = Math.min(nanos, 16 * roundTrip.latestNanos());
    }
    return nanos * 9 / 8 + MILLI + Math.min(intervalNanos, pollWaitNanos());
  }

  /** Returns how long one round takes: poll, answers, plan and parity. */
  public long roundNanos() {
    return answerNanos() + pollWaitNanos() + MILLI;
  }

  /** Returns how long planning may go on before the best plan so far is sent. */
  public long planningNanos() {
    return Math.max(2 * MILLI, Math.min(20 * MILLI, latencyNanos / 50));
  }

  /** Returns for how long after it was sent a packet can be repaired. */
  public long repairableNanos() {
    return latencyNanos - Math.min(latencyNanos / 4, 2 * MILLI + roundTrip.jitterNanos());
  }

  /** Returns how many rounds a window's first packet can get. They may take half of the latency. */
  public int rounds(double loss) {
    return (int) Math.min(MAX_ROUNDS + extraRounds(loss), latencyNanos / 2 / roundNanos());
  }

  /** Returns how long a window may run, if time is kept for its rounds and for a stall. */
  public long windowNanos(int rounds, double loss, Margin margin) {
    int kept =
        margin == Margin.SHORT_BUDGET
            ? Math.min(rounds, SHORT_BUDGET_ROUNDS + extraRounds(loss))
            : rounds;
    long stallNanos =
        Math.max(
            latencyNanos / margin.leastDivisor,
            Math.min(latencyNanos / margin.mostDivisor, 3 * roundTrip.worstNanos()));
    return repairableNanos() - Math.max(kept * roundNanos(), stallNanos);
  }

  private static int extraRounds(double loss) {
    return (int) Math.min(MAX_ROUNDS, loss / LOSS_FOR_A_ROUND);
  }
}
