package io.mendcast.sender;

/**
 * Measures the stream's pace and the round trip, and divides the latency between the window and its
 * rounds of repair.
 *
 * <p>A receiver plays a packet one latency after it would have arrived. Parity takes the same path,
 * so what leaves within the latency, less a margin for jitter, is in time.
 */
final class Timing {
  /**
   * At 5% loss each round leaves about a tenth of what is lacking; more would shorten the window.
   */
  private static final int MAX_ROUNDS = 5;

  /** A short budget has little left for late rounds, and gains more from a longer window. */
  private static final int SHORT_ROUNDS = 3;

  /** Each round leaves more behind at higher loss, so each step of this much adds a round. */
  private static final double LOSS_FOR_A_ROUND = 0.08;

  private static final long MILLI = 1_000_000;

  private final long latencyNanos;
  private boolean repairsOnRequest;
  private boolean budgetIsShort;
  private boolean coversWindows;
  private int extraRounds;

  /** Whether a window has closed. */
  private boolean warm;

  private final RoundTrip roundTrip = new RoundTrip();
  private long intervalNanos = 5 * MILLI;
  private long lastPacketNanos = -1;

  Timing(long latencyNanos) {
    this.latencyNanos = latencyNanos;
  }

  void setRepairsOnRequest(boolean value) {
    repairsOnRequest = value;
  }

  /** Says whether some repair was lately left undone, and what share of packets gets lost. */
  void setConditions(boolean shortOfBudget, double loss) {
    budgetIsShort = shortOfBudget;
    warm = true;
    extraRounds = (int) Math.min(MAX_ROUNDS, loss / LOSS_FOR_A_ROUND);
  }

  /** Says whether the budget, though it may be short, pays for parity over whole windows. */
  void setCoversWindows(boolean value) {
    coversWindows = value;
  }

  boolean coversWindows() {
    return coversWindows;
  }

  /** Returns whether plans leave packets out, and so gain from seeing a GOP from its start. */
  boolean favoursGops() {
    return budgetIsShort && !coversWindows;
  }

  boolean isBudgetShort() {
    return budgetIsShort;
  }

  void handlePacket(long nowNanos) {
    if (lastPacketNanos >= 0) {
      intervalNanos += (Math.min(nowNanos - lastPacketNanos, latencyNanos) - intervalNanos) / 32;
    }
    lastPacketNanos = nowNanos;
  }

  RoundTrip roundTrip() {
    return roundTrip;
  }

  long latencyNanos() {
    return latencyNanos;
  }

  /** Returns the mean time between packets. */
  long intervalNanos() {
    return intervalNanos;
  }

  /** Returns how long a poll waits for a datagram to ride on before it gets a heartbeat. */
  long rideNanos() {
    return Math.max(MILLI, Math.min(intervalNanos * 2, latencyNanos / 40));
  }

  /**
   * Returns how long a poll stays open: a round trip from its second copy, as the first may be
   * lost.
   */
  long answerNanos() {
    long nanos = roundTrip.nanos();
    if (nanos > latencyNanos / 4) {
      // That all but rules rounds out, so a far quicker answer is believed at once: a stall is
      // over.
      nanos = Math.min(nanos, 16 * roundTrip.latestNanos());
    }
    return nanos * 9 / 8 + MILLI + Math.min(intervalNanos, rideNanos());
  }

  /** Returns how long one round takes: poll, answers, plan and parity. */
  long roundNanos() {
    return answerNanos() + rideNanos() + MILLI;
  }

  /** Returns how long planning may go on before the best plan so far is sent. */
  long planningNanos() {
    return Math.max(2 * MILLI, Math.min(20 * MILLI, latencyNanos / 50));
  }

  /** Returns how many rounds a window's first packet gets. They may take half of the latency. */
  int rounds() {
    return repairsOnRequest
        ? (int) Math.min(MAX_ROUNDS + extraRounds, latencyNanos / 2 / roundNanos())
        : 0;
  }

  /** Returns whether the round trip leaves fewer rounds than repair on request would like. */
  boolean isHurried() {
    return repairsOnRequest && rounds() <= 2;
  }

  /** Returns for how long after it was sent a packet can be repaired. */
  long repairableNanos() {
    return latencyNanos - Math.min(latencyNanos / 4, 2 * MILLI + roundTrip.jitterNanos());
  }

  /** Returns how long a window may run. */
  long windowNanos() {
    int reserved = budgetIsShort ? Math.min(rounds(), SHORT_ROUNDS + extraRounds) : rounds();
    return repairableNanos() - Math.max(reserved * roundNanos(), stallNanos());
  }

  /**
   * Returns the time kept for hosts that stall, whatever the rounds need: the worst answer of late,
   * a few times over. With budget to spare, safety is cheap, and covers cold JVMs too.
   */
  private long stallNanos() {
    long leastNanos = latencyNanos / (budgetIsShort ? 25 : warm ? 10 : 4);
    return Math.max(
        leastNanos, Math.min(latencyNanos / (budgetIsShort ? 4 : 2), 3 * roundTrip.worstNanos()));
  }
}
