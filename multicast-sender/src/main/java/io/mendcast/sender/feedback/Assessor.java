package io.mendcast.sender.feedback;

import io.mendcast.protocol.message.Feedback;
import io.mendcast.protocol.message.Lack;
import io.mendcast.protocol.message.Summary.Entry;
import io.mendcast.sender.budget.Spending;
import io.mendcast.sender.damage.DamageRecord;
import io.mendcast.sender.schedule.Conditions;
import io.mendcast.sender.stream.PacketLog;
import io.mendcast.sender.stream.Scope;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;

/**
 * The second step of a round: it reads the answers against what was sent. Losses that are past
 * repair go into the record of damage, and the others go on to the planner.
 */
public final class Assessor {
  private final PacketLog log;
  private final Spending spending;
  private final Conditions conditions;
  private final DamageRecord damage;

  public Assessor(PacketLog log, Spending spending, Conditions conditions, DamageRecord damage) {
    this.log = log;
    this.spending = spending;
    this.conditions = conditions;
    this.damage = damage;
  }

  /** Takes stock when the window from {@code start} to {@code end} has closed. */
  public void handleWindow(long start, long end, long nowNanos) {
    damage.handleWindow(start, end, nowNanos);
    spending.closeWindow(nowNanos);
    conditions.assess(nowNanos);
  }

  /** Records the final losses in the answers to a poll, and returns those that are still open. */
  public OpenLosses assess(List<Feedback> answers, Scope polled, long nowNanos) {
    Scope scope =
        polled.open() > Lack.MAX_SPAN ? polled.forPlan(oldestOpenLoss(answers, polled)) : polled;
    LossSample sample = LossSample.of(answers);
    List<OpenLosses.Receiver> lacking = new ArrayList<>();
    for (LossSample.Pattern pattern : sample.patterns()) {
      Entry entry = pattern.entry();
      long first = log.position(entry.lack().first());
      BitSet lost = entry.lack().lost();
      int[] open = new int[lost.cardinality()];
      int count = 0;
      for (int bit = lost.nextSetBit(0);
          bit >= 0 && first + bit < scope.end();
          bit = lost.nextSetBit(bit + 1)) {
        if (first + bit >= scope.firstOpen()) {
          open[count++] = (int) (first + bit - scope.firstOpen());
        } else {
          damage.confirmLoss(entry.receiver(), first + bit);
        }
      }
      if (count > 0) {
        lacking.add(
            new OpenLosses.Receiver(entry, pattern.receivers(), first, Arrays.copyOf(open, count)));
      }
    }
    damage.settle(nowNanos);
    return new OpenLosses(scope, lacking, sample.partial(), sample.tallies());
  }

  /** Returns the position of the oldest open packet that an answer lacks, or else the end. */
  private long oldestOpenLoss(List<Feedback> answers, Scope scope) {
    long oldest = scope.end();
    for (Feedback answer : answers) {
      for (Entry entry : answer.entries()) {
        long first = log.position(entry.lack().first());
        long closed = Math.max(0, Math.min(Lack.MAX_SPAN, scope.firstOpen() - first));
        int bit = entry.lack().lost().nextSetBit((int) closed);
        oldest = bit < 0 ? oldest : Math.min(oldest, first + bit);
      }
    }
    return oldest;
  }
}
