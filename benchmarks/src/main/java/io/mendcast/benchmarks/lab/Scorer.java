package io.mendcast.benchmarks.lab;

import io.mendcast.simulator.picture.Judge;
import io.mendcast.simulator.picture.PictureScore;
import io.mendcast.simulator.report.Measure;
import io.mendcast.simulator.report.Measure.Unit;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Scores a trial from its files and the network's counters, never from what a tool says. */
record Scorer(Path input, Judge judge) {
  private static final Measure DROPPED = new Measure("dropped", "dropped", Unit.SHARE);
  private static final Measure IDENTICAL =
      new Measure("identical_outputs", "identical", Unit.COUNT);

  /** More receivers than this would make the table too wide to read. */
  private static final int MAX_LISTED = 16;

  /** Plain UDP carries seven TS packets a datagram; "extra" is measured against that. */
  private static final double PLAIN_PAYLOAD_BYTES = 7 * 188;

  private static final double PLAIN_WIRE_BYTES = PLAIN_PAYLOAD_BYTES + 28;

  Map<Measure, Double> score(Trial.Outcome outcome) throws IOException {
    List<PictureScore> verdicts = new ArrayList<>();
    double identical = 0;
    for (Path output : outcome.outputs()) {
      verdicts.add(judge.judge(output));
      identical += Files.mismatch(input, output) < 0 ? 1 : 0;
    }
    Map<Measure, Double> scores = new LinkedHashMap<>();
    scores.put(IDENTICAL, identical);
    scores.putAll(framesIntact(verdicts.stream().map(PictureScore::framesIntact).toList()));
    scores.put(
        Measure.PSNR, verdicts.stream().mapToDouble(PictureScore::psnr).average().orElseThrow());
    scores.putAll(traffic(outcome, Files.size(input)));
    return scores;
  }

  /** Returns the mean and the worst of the receivers' shares, and each one's if they are few. */
  static Map<Measure, Double> framesIntact(List<Double> shares) {
    DoubleSummaryStatistics all = shares.stream().mapToDouble(each -> each).summaryStatistics();
    Map<Measure, Double> scores = new LinkedHashMap<>();
    scores.put(Measure.FRAMES_INTACT, all.getAverage());
    scores.put(Measure.WORST_RECEIVER, all.getMin());
    for (int i = 1; shares.size() <= MAX_LISTED && i <= shares.size(); i++) {
      scores.put(
          new Measure("receiver_" + i + "_frames_intact", "#" + i, Unit.SHARE), shares.get(i - 1));
    }
    return scores;
  }

  /** Returns what the network carried for a stream of so many bytes. */
  static Map<Measure, Double> traffic(Trial.Outcome outcome, long streamBytes) {
    double sourceBytes = (double) outcome.source().payloadBytes();
    double plainPackets = Math.ceil((double) streamBytes / PLAIN_PAYLOAD_BYTES);
    long packets = outcome.downstream().packets() + outcome.feedback().packets();
    long bytes = outcome.downstream().bytes() + outcome.feedback().bytes();

    Map<Measure, Double> scores = new LinkedHashMap<>();
    scores.put(DROPPED, outcome.dropped());
    scores.put(Measure.REPAIR_OVERHEAD, outcome.repair().payloadBytes() / sourceBytes);
    scores.put(Measure.EXTRA_PACKETS, packets / plainPackets - 1);
    scores.put(Measure.EXTRA_BYTES, bytes / (plainPackets * PLAIN_WIRE_BYTES) - 1);
    outcome.judged().airtime().ifPresent(share -> scores.put(Measure.AIRTIME, share));
    scores.put(Measure.FEEDBACK, outcome.feedback().packets() / outcome.seconds());
    return scores;
  }
}
