package io.mendcast.sender.view;

import com.google.common.collect.EvictingQueue;
import io.mendcast.protocol.peers.Roster;
import io.mendcast.sender.damage.DamageRecord;
import io.mendcast.sender.damage.WindowLosses;
import io.mendcast.sender.schedule.Conditions;
import io.mendcast.sender.schedule.LossEstimate;
import io.mendcast.sender.settings.SenderSettings;
import io.mendcast.sender.view.SenderView.BudgetAdvice;
import io.mendcast.sender.view.SenderView.Peer;
import java.util.Comparator;
import java.util.Queue;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Names the repair budget that would do, while the present one holds repair back. Somebody will
 * type the figure in, so it stays put until the need has really changed.
 */
final class BudgetAdviser {
  private static final long SAMPLE_NANOS = 1_000_000_000;

  /** The advice is the median of the last samples. More are steadier, and follow a change later. */
  private static final int MIN_SAMPLES = 3;

  private static final int MAX_SAMPLES = 15;

  /** A budget counts as short for this long after it last was, since the price swings. */
  private static final long SHORT_NANOS = 5 * SAMPLE_NANOS;

  /** A figure is replaced once it is off by this factor, which its margin can just absorb. */
  private static final double REAL_CHANGE = 1.25;

  private record Sample(double budget, BudgetNeed need) {}

  private final Conditions conditions;
  private final Roster roster;
  private final DamageRecord damage;
  private final Supplier<SenderStats> stats;
  private final Queue<Sample> samples = EvictingQueue.create(MAX_SAMPLES);
  private long nextSampleNanos;
  private long shortUntilNanos;
  private @Nullable Sample shown;

  BudgetAdviser(
      Conditions conditions, Roster roster, DamageRecord damage, Supplier<SenderStats> stats) {
    this.conditions = conditions;
    this.roster = roster;
    this.damage = damage;
    this.stats = stats;
  }

  void reviewIfDue(long nowNanos) {
    if (nowNanos < nextSampleNanos) {
      return;
    }
    nextSampleNanos = nowNanos + SAMPLE_NANOS;
    shortUntilNanos = conditions.caution() < 1 ? nowNanos + SHORT_NANOS : shortUntilNanos;
    Sample sample = nowNanos < shortUntilNanos ? sample() : null;
    if (sample == null) {
      samples.clear();
      shown = null;
    } else {
      samples.add(sample);
      if (samples.size() >= MIN_SAMPLES) {
        follow(median());
      }
    }
  }

  /** Returns null unless the budget in effect is too small. */
  @Nullable BudgetAdvice advice(double budget, Stream<Peer> peers) {
    Sample sample = shown;
    if (sample == null || sample.budget <= budget) {
      return null;
    }
    return peers
        .filter(peer -> peer.loss() <= BudgetNeed.HOPELESS_LOSS)
        .max(Comparator.comparingDouble(Peer::loss))
        .map(
            worst ->
                new BudgetAdvice(sample.budget, worst, sample.need.loss(), sample.need.receivers()))
        .orElse(null);
  }

  private @Nullable Sample sample() {
    double packets =
        damage.recentWindows().stream().mapToInt(WindowLosses::packets).average().orElse(1);
    BudgetNeed need =
        BudgetNeed.of(
            LossEstimate.of(roster.heardCohorts()).groups(),
            (int) Math.ceil(packets),
            conditions.expectsRounds() || conditions.expectsResends());
    if (need == null) {
      return null;
    }
    // A row is as long as the longest packet that it covers.
    SenderStats sent = stats.get();
    double rowBytes = (double) sent.repairBytes() / (double) Math.max(1, sent.repairPackets());
    double packetBytes = (double) (sent.sourceBytes() + 1) / (double) (sent.sourcePackets() + 1);
    double share = need.rows() * Math.max(1, rowBytes / packetBytes);
    // The bytes that compaction saves need no repair, and pay for some.
    return new Sample(share - sent.savedShare() * (1 + share), need);
  }

  private Sample median() {
    return samples.stream()
        .sorted(Comparator.comparingDouble(Sample::budget))
        .toList()
        .get(samples.size() / 2);
  }

  private void follow(Sample median) {
    double budget = roundedUp(median.budget);
    if (shown == null || differ(shown.budget, budget)) {
      shown = new Sample(budget, median.need);
    } else if (differ(shown.need.loss(), median.need.loss())
        || differ((double) shown.need.receivers(), (double) median.need.receivers())) {
      shown = new Sample(shown.budget, median.need);
    }
  }

  private static double roundedUp(double budget) {
    int step = budget > 0.25 ? 5 : 1;
    double percent = Math.max(0, Math.ceil(100 * budget / step) * step);
    return Math.min(SenderSettings.MAX_REPAIR_BUDGET, percent / 100);
  }

  private static boolean differ(double one, double other) {
    return Math.max(one, other) > REAL_CHANGE * Math.min(one, other) + 0.01;
  }
}
