package io.mendcast.sender;

import io.mendcast.protocol.message.Feedback;
import io.mendcast.protocol.message.Lack;
import io.mendcast.protocol.message.Reception;
import io.mendcast.protocol.message.Report;
import io.mendcast.protocol.message.Summary;
import io.mendcast.protocol.message.Summary.Entry;
import io.mendcast.protocol.message.Tally;
import io.mendcast.selection.model.Losses;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/** One round's answers, read against the log: losses that are final, and those still open. */
final class Reports {
  /**
   * Planning looks at no more loss patterns than this, so its time does not grow with the group.
   */
  private static final int MAX_PATTERNS = 512;

  private static final int MIN_PATTERNS = 256;

  /** A loss pattern, and how many receivers it stands for. */
  private record Pattern(Entry entry, double receivers) {}

  @SuppressWarnings("ArrayRecordComponent")
  private record Read(Entry entry, double receivers, long first, int[] open) {}

  private final List<Read> reads = new ArrayList<>();
  private final Tally.Sum tallies = new Tally.Sum();
  private final Scope scope;
  private final Scars scars;
  private boolean sampled;

  /** Whether proxies counted more receivers than they could pass on in full. */
  private boolean summarised;

  /** Losses that are past repair leave scars. */
  Reports(Collection<Feedback> answers, Scope scope, PacketLog log, Frames frames, Scars scars) {
    this.scope = scope;
    this.scars = scars;
    List<Pattern> patterns = new ArrayList<>();
    answers.forEach(answer -> collect(answer, patterns));
    double scale = 1;
    if (patterns.size() > MAX_PATTERNS) {
      sampled = true;
      patterns.sort(Comparator.comparingLong(pattern -> pattern.entry.rank()));
      double all = patterns.stream().mapToDouble(Pattern::receivers).sum();
      patterns.subList(MAX_PATTERNS, patterns.size()).clear();
      scale = all / patterns.stream().mapToDouble(Pattern::receivers).sum();
    }
    for (Pattern pattern : patterns) {
      read(pattern.entry, pattern.receivers * scale, log, frames);
    }
  }

  /** Returns the position of the oldest open packet that an answer lacks, or else the end. */
  static long oldestOpenLoss(Collection<Feedback> answers, Scope scope, PacketLog log) {
    long oldest = scope.end();
    for (Feedback answer : answers) {
      if (answer instanceof Report report) {
        oldest = Math.min(oldest, oldestOpenLoss(report.lack(), scope, log));
      } else if (answer instanceof Summary summary) {
        for (Entry entry : summary.entries()) {
          oldest = Math.min(oldest, oldestOpenLoss(entry.lack(), scope, log));
        }
      }
    }
    return oldest;
  }

  private static long oldestOpenLoss(Lack lack, Scope scope, PacketLog log) {
    long first = log.position(lack.first());
    long closed = Math.max(0, Math.min(Lack.MAX_SPAN, scope.firstOpen() - first));
    int bit = lack.lost().nextSetBit((int) closed);
    return bit < 0 ? scope.end() : first + bit;
  }

  /** Returns whether nobody lacks an open packet. */
  boolean isEmpty() {
    return reads.isEmpty();
  }

  /** Returns whether some who lack a packet are known only through others like them. */
  boolean isSampled() {
    return sampled;
  }

  /** Returns whether it is a sample so small that a plan made from it would mostly fit its luck. */
  boolean isThin() {
    return sampled && reads.size() < MIN_PATTERNS && lacking() > 2.0 * reads.size();
  }

  /** Returns the most open packets that one receiver lacks. */
  int mostLosses() {
    return reads.stream().mapToInt(read -> read.open.length).max().orElse(0);
  }

  /** Returns the open packets that are lacking, if one receiver lacks them and holds no parity. */
  int @Nullable [] bestResent() {
    Read only = reads.size() == 1 && !sampled ? reads.get(0) : null;
    return only != null && only.entry.lack().held().isEmpty() ? only.open : null;
  }

  /** Returns about how many receivers lack an open packet. */
  double lacking() {
    return reads.stream().mapToDouble(Read::receivers).sum();
  }

  /**
   * Returns, by codeword id, how many receivers need how many rows, if patterns do not say it all.
   */
  Map<Integer, int[]> tallies() {
    Map<Integer, int[]> counts = new HashMap<>();
    if (summarised) {
      tallies.tallies().forEach(tally -> counts.put(tally.codeword(), tally.counts()));
    }
    return counts;
  }

  /**
   * Returns the position of the oldest open packet that somebody lacks, from a position on if any.
   */
  long oldestLoss(long from) {
    int oldest = Integer.MAX_VALUE;
    int oldestFrom = Integer.MAX_VALUE;
    for (Read read : reads) {
      for (int packet : read.open) {
        oldest = Math.min(oldest, packet);
        oldestFrom = scope.firstOpen() + packet >= from ? Math.min(oldestFrom, packet) : oldestFrom;
      }
    }
    return scope.firstOpen() + (oldestFrom < Integer.MAX_VALUE ? oldestFrom : oldest);
  }

  List<Losses> losses(
      Stakes stakes,
      List<SentCodeword> codewords,
      ToDoubleFunction<Reception> parityLoss,
      ToDoubleFunction<Reception> weight) {
    List<Losses> losses = new ArrayList<>(reads.size());
    for (Read read : reads) {
      int[] deficits = new int[codewords.size()];
      Arrays.setAll(deficits, i -> codewords.get(i).deficit(read.entry.lack(), read.first));
      Reception reception = read.entry.reception();
      BitSet damaged = stakes.damagedBy(scars.of(read.entry.receiver()));
      losses.add(
          new Losses(
              read.open,
              damaged,
              deficits,
              parityLoss.applyAsDouble(reception),
              read.receivers * weight.applyAsDouble(reception)));
    }
    return losses;
  }

  private void collect(Feedback answer, List<Pattern> patterns) {
    if (answer instanceof Report report) {
      sampled |= report.share() < 1;
      tallies.add(report.lack(), (int) Math.round(1 / report.share()));
      patterns.add(
          new Pattern(
              new Entry(report.speaker(), 1, report.reception(), report.lack()),
              1 / report.share()));
    } else if (answer instanceof Summary summary) {
      int passedOn = summary.sampled();
      summarised |= passedOn < summary.lacking();
      sampled |= summarised;
      tallies.add(summary);
      for (Entry entry : summary.entries()) {
        patterns.add(new Pattern(entry, (double) entry.count() * summary.lacking() / passedOn));
      }
    }
  }

  private void read(Entry entry, double receivers, PacketLog log, Frames frames) {
    long first = log.position(entry.lack().first());
    BitSet lost = entry.lack().lost();
    int[] open = new int[lost.cardinality()];
    int count = 0;
    for (int bit = lost.nextSetBit(0);
        bit >= 0 && first + bit < scope.end();
        bit = lost.nextSetBit(bit + 1)) {
      long position = first + bit;
      if (position >= scope.firstOpen()) {
        open[count++] = (int) (position - scope.firstOpen());
      } else if (position >= log.start()) {
        frames.forEachIn(log.get(position), frame -> scars.add(entry.receiver(), frame));
      }
    }
    if (count > 0) {
      reads.add(new Read(entry, receivers, first, Arrays.copyOf(open, count)));
    }
  }
}
