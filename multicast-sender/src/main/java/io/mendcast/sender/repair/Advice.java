package io.mendcast.sender.repair;

import static io.mendcast.selection.UnaskedParity.LAST_CHANCE_FAILURE;
import static io.mendcast.selection.model.Codeword.MAX_SYMBOLS;

import io.mendcast.selection.loss.LossModel;
import io.mendcast.selection.loss.RepairCost;
import io.mendcast.sender.schedule.Conditions;
import io.mendcast.sender.schedule.Timing;
import java.time.Duration;

/**
 * What a group needs for practically every frame to stay intact, from the closed forms. Amounts are
 * repair bytes as a share of the stream's.
 *
 * @param repairBudget the budget to set: enough for a bad window, in whole percent
 * @param leastOverhead what repair takes on average, if no parity is wasted
 * @param resendOverhead what sending each lost packet again, once, would take
 * @param noFeedbackOverhead what parity without any feedback would take
 * @param rounds how many rounds of feedback the latency leaves time for
 * @param windowPackets how many packets one codeword covers
 */
public record Advice(
    double repairBudget,
    double leastOverhead,
    double resendOverhead,
    double noFeedbackOverhead,
    int rounds,
    int windowPackets) {
  private static final int PAYLOAD_BITS = 7 * 188 * Byte.SIZE;

  /**
   * The size of a parity datagram, in packets: it is as long as the longest one, and lists its
   * subset too.
   */
  private static final double PARITY_SIZE = 1.04;

  /** The share of windows whose repair may exceed the budget, and draw on what others saved. */
  private static final double BAD_WINDOWS = 0.05;

  /** The share of windows that a receiver may fail to decode, if one or two rounds follow. */
  private static final double FEW_ROUNDS_FAILURES = 1e-3;

  /** Takes the rounds and the window from the sender's own {@link Timing}. */
  public static Advice of(
      int receivers, LossModel loss, Duration latency, Duration roundTrip, double bitsPerSecond) {
    long intervalNanos = Math.max(1, Math.round(PAYLOAD_BITS / bitsPerSecond * 1e9));
    Timing timing = Timing.steady(latency.toNanos(), intervalNanos, roundTrip.toNanos());
    int rounds = timing.rounds(loss, 1);
    int packets = packetsIn(timing.windowNanos(rounds, loss, 0, 1), intervalNanos, loss);

    double unasked = loss.parityFor(packets, LAST_CHANCE_FAILURE);
    int oneWayPackets = packetsIn(timing.windowNanos(0, loss, 0, 1), intervalNanos, loss);
    double failures =
        Math.min(
            BAD_WINDOWS / receivers,
            timing.roundsThatFit() <= Conditions.FEW_ROUNDS ? FEW_ROUNDS_FAILURES : 1);
    double needed = rounds == 0 ? unasked : loss.parityFor(packets, failures);
    double least =
        rounds == 0 ? unasked : RepairCost.expectedParityUntilRepaired(loss, packets, receivers);
    double each = PARITY_SIZE / packets;
    return new Advice(
        Math.max(1, Math.ceil(100 * needed * each)) / 100,
        least * each,
        RepairCost.expectedResends(loss, packets, receivers) / packets,
        PARITY_SIZE * loss.parityFor(oneWayPackets, LAST_CHANCE_FAILURE) / oneWayPackets,
        rounds,
        packets);
  }

  /** Returns the packets of a window, or as many as leave room in a codeword for their parity. */
  private static int packetsIn(long windowNanos, long intervalNanos, LossModel loss) {
    int packets = (int) Math.max(1, Math.min(MAX_SYMBOLS, windowNanos / intervalNanos));
    while (packets > 1 && packets + loss.parityFor(packets, LAST_CHANCE_FAILURE) > MAX_SYMBOLS) {
      packets--;
    }
    return packets;
  }
}
