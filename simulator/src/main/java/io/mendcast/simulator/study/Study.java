package io.mendcast.simulator.study;

import com.google.common.base.Throwables;
import com.google.common.util.concurrent.ThreadFactoryBuilder;
import io.mendcast.simulator.picture.PictureScore;
import io.mendcast.simulator.report.Measure;
import io.mendcast.simulator.report.Results;
import io.mendcast.simulator.report.Row;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.DoubleAdder;
import java.util.function.DoubleConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Runs each contender at each setting with the same seeds, on all cores.
 *
 * @param runs how many seeds, counting up from the first
 * @param conceal whether decoded outputs are scored with concealment too
 */
public record Study(
    Experiment experiment, List<Contender> contenders, long firstSeed, int runs, boolean conceal) {
  /** Decoding takes far longer than simulating, so a larger group is sampled evenly. */
  static final int MAX_DECODED_RECEIVERS = 16;

  static final Measure DECODED_INTACT =
      new Measure("decoded_frames_intact", "intact in ffmpeg", Measure.Unit.SHARE);

  /**
   * Returns a row for each setting and contender.
   *
   * @param judge to decode the outputs too
   * @param progress is told the share done, from any thread
   */
  public Results run(
      List<SweepPoint> settings, @Nullable InMemoryJudge judge, DoubleConsumer progress)
      throws IOException, InterruptedException {
    ExecutorService cores =
        Executors.newFixedThreadPool(
            Runtime.getRuntime().availableProcessors(),
            new ThreadFactoryBuilder().setDaemon(true).build());
    try {
      DoubleAdder done = new DoubleAdder();
      double total = (double) settings.size() * contenders.size() * runs;
      DoubleConsumer advance =
          step -> {
            done.add(step);
            progress.accept(done.sum() / total);
          };
      List<Row> rows = new ArrayList<>();
      List<Future<Map<Measure, Double>>> pending = new ArrayList<>();
      for (SweepPoint setting : settings) {
        for (Contender contender : contenders) {
          String recovery = contender.recovery() == null ? null : contender.recovery().label();
          String codec = contender.codec() == null ? null : contender.codec().label();
          rows.add(
              new Row(contender.label(), codec, recovery, setting.values(), new ArrayList<>()));
          for (int run = 0; run < runs; run++) {
            long seed = firstSeed + run;
            pending.add(cores.submit(() -> score(contender, setting, seed, judge, advance)));
          }
        }
      }
      for (int i = 0; i < pending.size(); i++) {
        rows.get(i / runs).runs().add(pending.get(i).get());
      }
      return new Results(rows);
    } catch (ExecutionException e) {
      Throwable cause = e.getCause() == null ? e : e.getCause();
      Throwables.throwIfInstanceOf(cause, IOException.class);
      Throwables.throwIfUnchecked(cause);
      throw new IllegalStateException(e);
    } finally {
      cores.shutdownNow();
    }
  }

  private Map<Measure, Double> score(
      Contender contender,
      SweepPoint setting,
      long seed,
      @Nullable InMemoryJudge judge,
      DoubleConsumer advance)
      throws IOException, InterruptedException {
    int decoded = judge == null ? 0 : Math.min(MAX_DECODED_RECEIVERS, setting.receivers());
    double step = 1.0 / (1 + decoded);
    double[] simulated = {0};
    Experiment.Run run =
        experiment.run(
            contender,
            setting,
            seed,
            share -> {
              advance.accept((share - simulated[0]) * step);
              simulated[0] = share;
            });
    Map<Measure, Double> scores = new LinkedHashMap<>(run.scores());
    if (judge != null) {
      List<PictureScore> verdicts = new ArrayList<>();
      double concealed = 0;
      for (int i = 0; i < decoded; i++) {
        int receiver = i * setting.receivers() / decoded;
        verdicts.add(judge.judge(run.output().apply(receiver)));
        concealed += conceal ? judge.judge(run.concealed().apply(receiver)).psnr() : 0;
        advance.accept(step);
      }
      scores.put(
          DECODED_INTACT,
          verdicts.stream().mapToDouble(PictureScore::framesIntact).sum() / decoded);
      scores.put(Measure.PSNR, verdicts.stream().mapToDouble(PictureScore::psnr).sum() / decoded);
      if (conceal) {
        scores.put(Measure.CONCEALED_PSNR, concealed / decoded);
      }
    }
    return scores;
  }
}
