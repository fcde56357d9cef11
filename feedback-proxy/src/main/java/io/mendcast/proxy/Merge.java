package io.mendcast.proxy;

import io.mendcast.protocol.message.Cohort;
import io.mendcast.protocol.message.Feedback;
import io.mendcast.protocol.message.Lack;
import io.mendcast.protocol.message.Report;
import io.mendcast.protocol.message.Summary;
import io.mendcast.protocol.message.Summary.Entry;
import io.mendcast.protocol.message.Tally;
import io.mendcast.protocol.wire.FeedbackWriter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;

/** Merges the answers to one poll into a summary of bounded size. */
final class Merge {
  /** Tallies may take this much of a summary; the rest is left for at least one entry. */
  private static final int MAX_TALLY_BYTES = 700;

  private final Tally.Sum tallies = new Tally.Sum();
  private final Map<Lack, Entry> patterns = new HashMap<>();
  private long lacking;

  void add(Feedback answer) {
    if (answer instanceof Report report && report.lack().open()) {
      lacking++;
      tallies.add(report.lack(), 1);
      report.entries().forEach(this::add);
    } else if (answer instanceof Summary summary) {
      lacking += summary.lacking();
      tallies.add(summary);
      summary.entries().forEach(this::add);
    }
  }

  Summary summary(int session, long speaker, int poll, int echoMicros, List<Cohort> cohorts) {
    int counted = (int) Math.min(lacking, cohorts.stream().mapToLong(Cohort::receivers).sum());
    List<Tally> fitting = fittingTallies(counted);
    List<Entry> sample = sample(counted, fitting.stream().mapToInt(FeedbackWriter::bytes).sum());
    if (sample.isEmpty() && !fitting.isEmpty()) {
      // Counts are of no use without one pattern to say which frames the losses damage.
      fitting = List.of();
      sample = sample(counted, 0);
    }
    return new Summary(session, speaker, poll, echoMicros, cohorts, counted, fitting, sample);
  }

  private List<Tally> fittingTallies(int counted) {
    int bytes = 0;
    List<Tally> fitting = new ArrayList<>();
    for (Tally tally : tallies.tallies()) {
      boolean sound = Arrays.stream(tally.counts()).asLongStream().sum() <= counted;
      if (sound
          && fitting.size() < Summary.MAX_TALLIES
          && bytes + FeedbackWriter.bytes(tally) <= MAX_TALLY_BYTES) {
        bytes += FeedbackWriter.bytes(tally);
        fitting.add(tally);
      }
    }
    return fitting;
  }

  /** Every proxy keeps the lowest ranks, so the sample stays uniform however the tree is shaped. */
  private List<Entry> sample(int counted, int tallyBytes) {
    int bytes = tallyBytes;
    PriorityQueue<Entry> byRank = new PriorityQueue<>(Comparator.comparingLong(Entry::rank));
    byRank.addAll(patterns.values());
    List<Entry> sample = new ArrayList<>();
    long sampled = 0;
    for (Entry entry = byRank.poll(); entry != null; entry = byRank.poll()) {
      bytes += FeedbackWriter.bytes(entry);
      sampled += entry.count();
      if (bytes > Summary.MAX_LIST_BYTES || sampled > counted) {
        break;
      }
      sample.add(entry);
    }
    return sample;
  }

  private void add(Entry entry) {
    patterns.merge(
        entry.lack(),
        entry,
        (one, other) -> {
          Entry first = one.rank() <= other.rank() ? one : other;
          int count = Math.min(Summary.MAX_RECEIVERS, one.count() + other.count());
          return new Entry(first.receiver(), count, first.reception(), first.lack());
        });
  }
}
