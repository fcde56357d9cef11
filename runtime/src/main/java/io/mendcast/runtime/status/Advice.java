package io.mendcast.runtime.status;

import io.mendcast.selection.loss.LossModel;
import io.mendcast.selection.loss.RepairCost;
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

  private static final int MAX_ROUNDS = 5;
  private static final int MAX_SYMBOLS = 256;

  /** The share of windows whose repair may exceed the budget, and draw on what others saved. */
  private static final double BAD_WINDOWS = 0.05;

  /** The share of windows that a receiver may fail to decode, where no round makes up for it. */
  private static final double FAILURES = 1e-4;

  /** The same where one or two rounds mend most of what is left. */
  private static final double FEW_ROUNDS_FAILURES = 1e-3;

  /** Divides the latency about as the sender does; the tests hold the result to the simulator. */
  public static Advice of(
      int receivers, LossModel loss, Duration latency, Duration roundTrip, double bitsPerSecond) {
    double seconds = latency.toNanos() / 1e9;
    double interval = PAYLOAD_BITS / bitsPerSecond;
    // A poll waits for a packet to ride on, and is repeated on the next.
    double round = roundTrip.toNanos() / 1e9 * 9 / 8 + Math.min(3 * interval, seconds / 20) + 0.002;
    int rounds = (int) Math.min(MAX_ROUNDS, seconds / 2 / round);
    double window = seconds - Math.max(rounds * round, seconds / 10);
    int packets = (int) Math.max(1, Math.min(MAX_SYMBOLS, window / interval));
    while (packets > 1 && packets + loss.parityFor(packets, FAILURES) > MAX_SYMBOLS) {
      packets--;
    }

    double unasked = loss.parityFor(packets, FAILURES);
    double failures = Math.min(BAD_WINDOWS / receivers, rounds < 3 ? FEW_ROUNDS_FAILURES : 1);
    double needed = rounds == 0 ? unasked : loss.parityFor(packets, failures);
    double least =
        rounds == 0 ? unasked : RepairCost.expectedParityUntilRepaired(loss, packets, receivers);
    double each = PARITY_SIZE / packets;
    return new Advice(
        Math.max(1, Math.ceil(100 * needed * each)) / 100,
        least * each,
        RepairCost.expectedResends(loss, packets, receivers) / packets,
        unasked * each,
        rounds,
        packets);
  }
}
