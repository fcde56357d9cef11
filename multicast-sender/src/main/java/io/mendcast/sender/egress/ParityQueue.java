package io.mendcast.sender.egress;

import io.mendcast.protocol.engine.Engine;
import io.mendcast.sender.damage.DamageRecord;
import io.mendcast.sender.schedule.Conditions;
import io.mendcast.sender.schedule.Timing;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.List;
import java.util.Queue;
import java.util.Set;
import java.util.stream.Collectors;

/** The last step of a round: it spaces the rows of a plan out, and sends each when it is due. */
public final class ParityQueue {
  /** Losses whose runs are longer than this, on average, count as bursts. */
  private static final double MIN_BURST = 1.5;

  private final Timing timing;
  private final Conditions conditions;
  private final Transmitter transmitter;
  private final DamageRecord damage;
  private final Queue<ParityRow> rows = new ArrayDeque<>();
  private long nextNanos;
  private long gapNanos;

  public ParityQueue(
      Timing timing, Conditions conditions, Transmitter transmitter, DamageRecord damage) {
    this.timing = timing;
    this.conditions = conditions;
    this.transmitter = transmitter;
    this.damage = damage;
  }

  /**
   * Takes the rows of a plan. They go out quickly, unless losses come in bursts and no later round
   * can make up for a lost run of them: then they go about a burst apart.
   *
   * @param deadlineNanos when the oldest packet that they are for is past repair
   */
  public void add(List<ParityRow> planned, long deadlineNanos, long nowNanos) {
    if (planned.isEmpty()) {
      return;
    }
    rows.addAll(planned);
    nextNanos = nowNanos;
    long timeLeftNanos = Math.max(0, deadlineNanos - nowNanos);
    boolean lastChance = conditions.riskWithin(timeLeftNanos) == 1;
    double burst = conditions.typicalLoss().burst();
    gapNanos =
        lastChance && burst > MIN_BURST
            ? Math.min(
                (long) (burst * (double) timing.intervalNanos()),
                timeLeftNanos * 3 / 4 / rows.size())
            : Math.min(
                timing.intervalNanos() / 4,
                Math.min(timing.pollWaitNanos(), timeLeftNanos) / 2 / rows.size());
  }

  /** Returns the positions of the packets that the waiting rows cover. */
  public Set<Long> covered() {
    return rows.stream()
        .map(ParityRow::codeword)
        .distinct()
        .flatMap(codeword -> Arrays.stream(codeword.positions()).boxed())
        .collect(Collectors.toSet());
  }

  public int size() {
    return rows.size();
  }

  /** Returns when the next row is due. */
  public long dueNanos() {
    return rows.isEmpty() ? Engine.NEVER : Math.max(nextNanos, transmitter.freeNanos());
  }

  /** Returns the codeword of the next row. */
  public SentCodeword next() {
    return rows.element().codeword();
  }

  /** Returns false if the next row has become too old, or the budget no longer pays for it. */
  public boolean canSendNext() {
    return transmitter.canSend(next());
  }

  public void skipNext() {
    rows.remove();
  }

  public void sendNext(long nowNanos) {
    ParityRow row = rows.remove();
    nextNanos += gapNanos;
    transmitter.sendParity(row, nowNanos);
    conditions.handleRow();
    SentCodeword codeword = row.codeword();
    damage.handleParity(codeword.positions(), codeword.first(), codeword.last());
  }
}
