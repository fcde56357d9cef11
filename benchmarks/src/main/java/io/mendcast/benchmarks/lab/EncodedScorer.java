package io.mendcast.benchmarks.lab;

import io.mendcast.benchmarks.lab.Viewer.Picture;
import io.mendcast.simulator.report.Measure;
import io.mendcast.simulator.report.Measure.Unit;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.commons.math3.stat.StatUtils;

/** Scores a trial whose sender encodes, against the pictures of a witness that lost nothing. */
final class EncodedScorer {
  private static final Measure SENT = new Measure("frames_per_second", "frames", Unit.PER_SECOND);
  private static final Measure LATENCY = new Measure("latency_ms", "latency", Unit.MILLISECONDS);
  private static final Measure BEHIND = new Measure("behind_ms", "behind", Unit.MILLISECONDS);
  private static final long SECOND_NANOS = 1_000_000_000;

  private EncodedScorer() {}

  static Map<Measure, Double> score(Trial.Outcome outcome)
      throws IOException, InterruptedException {
    Trial.Span span = outcome.judged();
    Viewer witness = outcome.viewers().get(outcome.outputs().size());
    Collection<Picture> all = witness.intactPictures().values();
    double latencyNanos = span.latencySeconds().orElseThrow() * 1e9;
    // The witness plays each picture one latency after it was sent. That ties the stream's clock to
    // ours: a picture was sent at its timestamp plus this.
    double sentOffset =
        offset(cameBetween(all, span.toNanos() - SECOND_NANOS, span.toNanos()), 50) - latencyNanos;
    witness.process().require(!Double.isNaN(sentOffset), "played nothing near the end");
    List<Picture> sent =
        all.stream()
            .filter(each -> ptsNanos(each) + sentOffset >= (double) span.fromNanos())
            .toList();

    List<Double> exact = new ArrayList<>();
    double behindNanos = 0;
    for (Viewer viewer : outcome.viewers().subList(0, outcome.outputs().size())) {
      Map<Long, Picture> seen = viewer.pictures();
      List<Picture> same =
          sent.stream()
              .filter(each -> Viewer.hasExactly(seen, each))
              .map(each -> seen.get(each.pts()))
              .toList();
      exact.add((double) same.size() / sent.size());
      behindNanos = Math.max(behindNanos, same.isEmpty() ? 0 : offset(same, 99) - sentOffset);
    }

    Map<Measure, Double> scores = new LinkedHashMap<>(Scorer.framesIntact(exact));
    double sentNanos = ptsNanos(sent.get(sent.size() - 1)) - ptsNanos(sent.get(0));
    scores.put(SENT, (sent.size() - 1) * 1e9 / sentNanos);
    scores.put(LATENCY, latencyNanos / 1e6);
    scores.put(BEHIND, behindNanos / 1e6);
    scores.putAll(Scorer.traffic(outcome, witness.process().outputBytes()));
    return scores;
  }

  private static List<Picture> cameBetween(Collection<Picture> pictures, long from, long to) {
    return pictures.stream()
        .filter(each -> each.cameNanos() > from && each.cameNanos() <= to)
        .toList();
  }

  /** Returns a percentile of the time at which pictures came, less their timestamps. */
  private static double offset(List<Picture> pictures, double percentile) {
    return StatUtils.percentile(
        pictures.stream().mapToDouble(each -> (double) each.cameNanos() - ptsNanos(each)).toArray(),
        percentile);
  }

  private static double ptsNanos(Picture picture) {
    return (double) picture.pts() * 1e9 / 90_000;
  }
}
