package io.mendcast.sender.feedback;

import io.mendcast.protocol.message.Feedback;
import io.mendcast.protocol.message.Report;
import io.mendcast.protocol.message.Summary;
import io.mendcast.protocol.message.Summary.Entry;
import io.mendcast.protocol.message.Tally;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * The loss patterns in one round's answers, or a sample of them if there are many.
 *
 * @param partial whether some who lack a packet are known only through others like them
 * @param tallies by codeword id, how many receivers need how many rows; empty if the patterns that
 *     proxies passed on say it all
 */
record LossSample(List<Pattern> patterns, boolean partial, Map<Integer, int[]> tallies) {
  /** Planning looks at no more patterns than this, so its time does not grow with the group. */
  static final int MAX_PATTERNS = 512;

  /** A loss pattern, and how many receivers it stands for. */
  record Pattern(Entry entry, double receivers) {}

  static LossSample of(List<Feedback> answers) {
    List<Pattern> patterns = new ArrayList<>();
    Tally.Sum sum = new Tally.Sum();
    boolean thinned = false;
    boolean summarised = false;
    for (Feedback answer : answers) {
      if (answer instanceof Report report) {
        thinned |= report.share() < 1;
        sum.add(report.lack(), (int) Math.round(1 / report.share()));
        patterns.add(new Pattern(report.entries().get(0), 1 / report.share()));
      } else if (answer instanceof Summary summary) {
        int passedOn = summary.sampled();
        summarised |= summary.isSample();
        sum.add(summary);
        for (Entry entry : summary.entries()) {
          patterns.add(new Pattern(entry, (double) entry.count() * summary.lacking() / passedOn));
        }
      }
    }
    Map<Integer, int[]> tallies = new HashMap<>();
    if (summarised) {
      sum.tallies().forEach(tally -> tallies.put(tally.codeword(), tally.counts()));
    }
    boolean tooMany = patterns.size() > MAX_PATTERNS;
    return new LossSample(
        tooMany ? cutDown(patterns) : patterns, thinned || summarised || tooMany, tallies);
  }

  /** Keeps the same receivers in every round, each standing for more. */
  private static List<Pattern> cutDown(List<Pattern> all) {
    all.sort(Comparator.comparingLong(pattern -> pattern.entry.rank()));
    List<Pattern> kept = all.subList(0, MAX_PATTERNS);
    double scale = receivers(all) / receivers(kept);
    return kept.stream().map(each -> new Pattern(each.entry, each.receivers * scale)).toList();
  }

  private static double receivers(List<Pattern> patterns) {
    return patterns.stream().mapToDouble(Pattern::receivers).sum();
  }
}
