package io.mendcast.simulator.study;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Lists;
import io.mendcast.simulator.picture.PictureScore;
import io.mendcast.simulator.report.Measure;
import io.mendcast.simulator.report.Page;
import io.mendcast.simulator.report.Results;
import io.mendcast.simulator.report.Row;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleConsumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Gathers what the HTML page shows. Its curves cross at the centre of the sweep: each varies one
 * setting and holds the others at the middle of their lists.
 */
public final class StudyReport {
  /** These get a curve even if they were not swept. */
  private static final Map<Measure, List<Double>> USUAL_STEPS =
      Map.of(
          Measure.LOSS, List.of(0.01, 0.02, 0.05, 0.1, 0.2),
          SweepPoint.BUDGET, List.of(0.01, 0.03, 0.05, 0.08, 0.12, 0.25),
          SweepPoint.PARITY, List.of(1.0, 2.0, 3.0, 4.0),
          Measure.RECEIVERS, List.of(1.0, 3.0, 8.0, 20.0, 50.0));

  private final Study study;
  private final Results asked;
  private final SweepPoint centre;
  private final Map<SweepPoint, List<Row>> rows = new HashMap<>();
  private final Map<Measure, List<SweepPoint>> curves = new LinkedHashMap<>();

  /** Takes a sweep and its results. */
  public StudyReport(Study study, Sweep sweep, Results asked) {
    this.study = study;
    this.asked = asked;
    keep(sweep.grid(), asked);
    centre = sweep.centre();
    sweep
        .values()
        .forEach(
            (measure, values) -> {
              List<SweepPoint> curve = centre.along(measure, values);
              if (curve.size() == 1) {
                List<Double> usual = USUAL_STEPS.getOrDefault(measure, List.of());
                curve =
                    centre.along(measure, Stream.concat(values.stream(), usual.stream()).toList());
              }
              if (curve.size() > 1) {
                curves.put(measure, curve);
              }
            });
  }

  /**
   * Runs what the curves still lack, and returns the page.
   *
   * @param judge for the pictures, if there are to be any
   */
  public String html(
      String title, String command, @Nullable InMemoryJudge judge, DoubleConsumer progress)
      throws IOException, InterruptedException {
    List<SweepPoint> lacking =
        curves.values().stream()
            .flatMap(List::stream)
            .filter(setting -> !rows.containsKey(setting))
            .toList();
    keep(lacking, study.run(lacking, null, progress));
    List<Results> plots = curves.values().stream().map(this::at).toList();

    Page page = new Page(title, at(List.of(centre)));
    page.curves(Measure.FRAMES_INTACT, plots);
    page.curves(Measure.PSNR, plots);
    page.curves(Measure.CONCEALED_PSNR, plots);
    if (judge != null) {
      addStills(page, judge);
    }
    if (judge != null && study.conceal()) {
      addConcealment(page, judge);
    }
    page.table(asked, command);
    return page.html();
  }

  /** A study gives a row for each contender, setting by setting. */
  private void keep(List<SweepPoint> settings, Results results) {
    List<List<Row>> bySetting = Lists.partition(results.rows(), study.contenders().size());
    for (int i = 0; i < settings.size(); i++) {
      rows.put(settings.get(i), bySetting.get(i));
    }
  }

  private Results at(List<SweepPoint> settings) {
    return new Results(
        settings.stream().flatMap(setting -> requireNonNull(rows.get(setting)).stream()).toList());
  }

  /** Shows the most typical frame, rather than the one that flatters any scheme. */
  private void addStills(Page page, InMemoryJudge judge) throws IOException, InterruptedException {
    List<byte[]> outputs = new ArrayList<>();
    List<PictureScore> verdicts = new ArrayList<>();
    for (Contender contender : study.contenders()) {
      byte[] output =
          study
              .experiment()
              .run(contender, centre, study.firstSeed(), share -> {})
              .output()
              .apply(0);
      outputs.add(output);
      verdicts.add(judge.judge(output));
    }
    double[] means = verdicts.stream().mapToDouble(PictureScore::psnr).toArray();
    int frame =
        IntStream.range(0, verdicts.get(0).framePsnr().size())
            .boxed()
            .min(Comparator.comparingDouble(each -> distance(verdicts, each, means)))
            .orElseThrow();
    List<Page.Still> stills = new ArrayList<>();
    for (int i = 0; i < outputs.size(); i++) {
      stills.add(
          new Page.Still(
              study.contenders().get(i).label(),
              judge.still(outputs.get(i), frame),
              verdicts.get(i).framePsnr().get(frame)));
    }
    page.stills(
        "The same frame under each scheme",
        "Frame %d at the first receiver, in the first run: the frame whose Y-PSNR is closest to each scheme's mean there. 42.1 dB is perfect."
            .formatted(frame),
        stills);
  }

  /** Shows a damaged frame whose gain is the median, under the last scheme that leaves damage. */
  private void addConcealment(Page page, InMemoryJudge judge)
      throws IOException, InterruptedException {
    for (Contender contender : Lists.reverse(study.contenders())) {
      if (contender.scheme() == null && study.contenders().size() > 1) {
        continue;
      }
      Experiment.Run run =
          study.experiment().run(contender, centre, study.firstSeed(), share -> {});
      byte[] plain = run.output().apply(0);
      byte[] concealed = run.concealed().apply(0);
      List<Double> without = judge.judge(plain).framePsnr();
      List<Double> with = judge.judge(concealed).framePsnr();
      List<Integer> changed =
          IntStream.range(0, with.size())
              .filter(frame -> !with.get(frame).equals(without.get(frame)))
              .boxed()
              .sorted(Comparator.comparingDouble(frame -> with.get(frame) - without.get(frame)))
              .toList();
      if (!changed.isEmpty()) {
        int frame = changed.get(changed.size() / 2);
        page.stills(
            "One frame without concealment, and with it",
            "Frame %d at the first receiver under %s, in the first run: of the frames that concealment changes, the one with the median gain."
                .formatted(frame, contender.label()),
            List.of(
                new Page.Still("without", judge.still(plain, frame), without.get(frame)),
                new Page.Still("concealed", judge.still(concealed, frame), with.get(frame))));
        return;
      }
    }
  }

  private static double distance(List<PictureScore> verdicts, int frame, double[] means) {
    return IntStream.range(0, means.length)
        .mapToDouble(i -> Math.pow(verdicts.get(i).framePsnr().get(frame) - means[i], 2))
        .sum();
  }
}
