package io.mendcast.sender.schedule;

import io.mendcast.selection.loss.LossModel;

/**
 * Measures the stream's pace and the round trip, and works out from them how long the steps of
 * repair take. It holds no policy: {@link Conditions} says what the loss and the budget are like.
 *
 * <p>A receiver plays a packet one latency after it would have arrived. Parity takes the same path,
 * so what leaves within the latency, less a margin for jitter, is in time.
 */
public final class Timing {
  /** With nothing to repair, a poll this often lets receivers make themselves known. */
  public static final long IDLE_POLL_NANOS = 1_000_000_000;

  /**
   * A window's first packet gets enough rounds to stay lost this rarely. The others get more. With
   * some 75 packets behind each frame, that damages well under one frame in a thousand.
   */
  private static final double RESIDUAL_LOSS = 2e-5;

  /** Besides the link's loss, a round fails this often: a report is lost, or a host is slow. */
  private static final double MISHAPS = 0.02;

  /** A poll waits up to this part of the latency for a free ride, which saves a heartbeat. */
  private static final int POLL_WAIT_DIVISOR = 40;

  /** A poll stays open this part of the latency longer, for those who missed its first copy. */
  private static final int SECOND_COPY_DIVISOR = 100;

  /** Time is kept for this many of the slowest recent round trips, which show how hosts stall. */
  private static final int STALLS = 2;

  /** About this share of a lacking receiver's rounds begin while its burst still lasts. */
  private static final double ROUNDS_IN_BURSTS = 0.3;

  /** At a high price, rounds get this share of the time that they could have. */
  private static final double LEAST_ROUNDS_SHARE = 0.4;

  private static final long MILLI = 1_000_000;

  /** And at least this part of the latency. Time kept shortens the window. */
  private static final int STALL_DIVISOR = 20;

  private long latencyNanos;
  private long holdNanos;
  private long burstNanos;
  private RoundTrip roundTrip = new RoundTrip();
  private long rowNanos;
  private long intervalNanos = 5 * MILLI;
  private long lastPacketNanos = -1;

  /** {@code rowNanos} is how long the link takes for a row of parity; 0 if its rate is unknown. */
  public Timing(long latencyNanos, long rowNanos) {
    this.latencyNanos = latencyNanos;
    this.rowNanos = rowNanos;
  }

  /** Returns the timing that a sender settles on, if its pace and its round trip never vary. */
  public static Timing steady(long latencyNanos, long intervalNanos, long roundTripNanos) {
    Timing timing = new Timing(latencyNanos, 0);
    timing.intervalNanos = Math.min(intervalNanos, latencyNanos);
    timing.handleAnswer(0, roundTripNanos);
    return timing;
  }

  public void setLatency(long nanos) {
    latencyNanos = nanos;
  }

  /**
   * Takes what an access point does to multicast: it sends none for {@code holdNanos}, and then
   * nothing else for {@code burstNanos}. Both are 0 on a wire.
   */
  public void setHold(long holdNanos, long burstNanos) {
    this.holdNanos = holdNanos;
    this.burstNanos = burstNanos;
  }

  /** Returns how long a request may take to be answered by unicast, which waits for no beacon. */
  public long unicastTripNanos() {
    return holdNanos > 0 ? burstNanos : roundTrip.nanos();
  }

  /** Returns whether a loss that a hold has hidden can still be asked for, with time to spare. */
  public boolean resendsFit() {
    return latencyNanos - holdNanos >= unicastTripNanos() * 3 / 2;
  }

  public long holdNanos() {
    return holdNanos;
  }

  /** Follows a change of the link's rate. */
  public void setRowNanos(long nanos) {
    rowNanos = nanos;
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

  /** Measures the round trip afresh, since a queue that lengthened it has drained. */
  public void forgetRoundTrip() {
    roundTrip = new RoundTrip();
  }

  public long roundTripNanos() {
    return roundTrip.nanos();
  }

  /** Returns whether the latest answers suggest that the round trip has become far shorter. */
  public boolean isRoundTripInDoubt() {
    return holdNanos == 0 && roundTrip.isFarQuicker(roundTrip.latestNanos());
  }

  /** Returns the round trip to the nearest receiver, lately. */
  public long quickestTripNanos() {
    return roundTrip.quickestNanos();
  }

  public long latencyNanos() {
    return latencyNanos;
  }

  /** Returns the mean time between packets. */
  public long intervalNanos() {
    return intervalNanos;
  }

  /** Returns how long the link takes for so many rows of parity. */
  public long sendingNanos(double rows) {
    return (long) (rows * (double) rowNanos);
  }

  /** Returns how long a poll waits for a datagram to carry it, before a heartbeat does. */
  public long pollWaitNanos() {
    return Math.max(MILLI, Math.min(intervalNanos * 2, latencyNanos / POLL_WAIT_DIVISOR));
  }

  /** The same for a poll that only repeats one which nobody answered, and is in less hurry. */
  public long repeatWaitNanos() {
    return Math.max(MILLI, Math.min(intervalNanos * 2, roundNanos()));
  }

  /**
   * Returns how long a poll stays open: a round trip and, if the latency allows, the time for a
   * second copy. A plan that has heard everyone is better, but the next round can serve the rest.
   */
  public long answerNanos() {
    long nanos = roundTrip.nanos();
    if (nanos > latencyNanos / 4) {
      // So long a round trip leaves hardly any rounds. If the latest answer was far quicker, the
      // cause was a stall that is over, and waiting for the estimate to follow would lose packets.
      nanos = Math.min(nanos, 16 * roundTrip.latestNanos());
    }
    return nanos * 9 / 8 + MILLI + Math.min(intervalNanos, latencyNanos / SECOND_COPY_DIVISOR);
  }

  /** Returns how long one round takes: poll, answers, plan and one row of parity. */
  public long roundNanos() {
    return answerNanos() + Math.max(rowNanos, pollWaitNanos()) + MILLI;
  }

  /** Returns how long planning may go on before the best plan so far is sent. */
  public long planningNanos() {
    return Math.max(2 * MILLI, Math.min(20 * MILLI, latencyNanos / 50));
  }

  /** Returns for how long after it was sent a packet can be repaired. */
  public long repairableNanos() {
    long jitterNanos = Math.min(latencyNanos / 4, 2 * MILLI + rowNanos + roundTrip.jitterNanos());
    return Math.max(0, latencyNanos - Math.max(holdNanos, jitterNanos));
  }

  /** Returns how many rounds there is time for. They may take half of the latency. */
  public int roundsThatFit() {
    return (int) (latencyNanos / 2 / roundNanos());
  }

  /** Returns how many rounds a window's first packet gets: see {@link Conditions#caution}. */
  public int rounds(LossModel loss, double caution) {
    double needed = Math.log(RESIDUAL_LOSS / loss.rate()) / Math.log(roundFailure(loss));
    int fit = roundsThatFit();
    // Dear repair makes do with a smaller part of the latency, but still replaces lost parity once.
    double affordable =
        Math.max(Math.min(fit, 2), Math.floor(fit * Math.max(LEAST_ROUNDS_SHARE, caution)));
    return (int) Math.min(Math.max(1, Math.ceil(needed)), affordable);
  }

  /** Returns the chance that all the rounds which fit in a time fail a receiver. */
  public double riskWithin(long nanos, LossModel loss) {
    long rounds = Math.max(0, nanos) / roundNanos(loss);
    return Math.pow(roundFailure(loss), (double) rounds);
  }

  /** Returns how long a window may run, if time is kept for its rounds, their rows and a stall. */
  public long windowNanos(int rounds, LossModel loss, double rows, double caution) {
    long stallNanos =
        (long)
            (Math.sqrt(caution)
                * (double)
                    Math.max(
                        latencyNanos / STALL_DIVISOR,
                        STALLS * (roundTrip.worstNanos() - holdNanos - 2 * burstNanos)));
    long keptNanos = rounds * roundNanos(loss) + stallNanos + sendingNanos(rows);
    return repairableNanos() - Math.min(keptNanos, repairableNanos() / 2);
  }

  /** Rounds take longer if the round trip varies, and while a burst keeps a receiver deaf. */
  private long roundNanos(LossModel loss) {
    return roundNanos()
        + roundTrip.jitterNanos()
        + (long) (ROUNDS_IN_BURSTS * Math.max(0, loss.burst() - 1) * (double) intervalNanos);
  }

  private static double roundFailure(LossModel loss) {
    return Math.min(0.9, loss.rate() + MISHAPS);
  }
}
