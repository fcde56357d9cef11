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
    DoubleSummaryStatistics intact =
        verdicts.stream().mapToDouble(PictureScore::framesIntact).summaryStatistics();
    double sourceBytes = (double) outcome.source().payloadBytes();
    double plainPackets = Math.ceil(Files.size(input) / PLAIN_PAYLOAD_BYTES);
    long packets = outcome.downstream().packets() + outcome.feedback().packets();
    long bytes = outcome.downstream().bytes() + outcome.feedback().bytes();

    Map<Measure, Double> scores = new LinkedHashMap<>();
    scores.put(DROPPED, outcome.dropped());
    scores.put(IDENTICAL, identical);
    scores.put(Measure.FRAMES_INTACT, intact.getAverage());
    scores.put(Measure.WORST_RECEIVER, intact.getMin());
    scores.put(
        Measure.PSNR, verdicts.stream().mapToDouble(PictureScore::psnr).average().orElseThrow());
    scores.put(Measure.REPAIR_OVERHEAD, outcome.repair().payloadBytes() / sourceBytes);
    scores.put(Measure.EXTRA_PACKETS, packets / plainPackets - 1);
    scores.put(Measure.EXTRA_BYTES, bytes / (plainPackets * PLAIN_WIRE_BYTES) - 1);
    scores.put(Measure.FEEDBACK, outcome.feedback().packets() / outcome.seconds());
    return scores;
  }
}
