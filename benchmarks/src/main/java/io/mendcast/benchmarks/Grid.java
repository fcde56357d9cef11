package io.mendcast.benchmarks;

import io.mendcast.selection.Scheme;
import io.mendcast.selection.loss.LossModel;
import io.mendcast.sender.settings.SenderSettings;
import io.mendcast.simulator.Clip;
import io.mendcast.simulator.NetworkConditions;
import io.mendcast.simulator.Result;
import io.mendcast.simulator.Scenario;
import io.mendcast.simulator.Simulation;
import io.mendcast.simulator.study.InMemoryJudge;
import io.mendcast.vector.VectorKernel;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import org.apache.commons.math3.stat.descriptive.SummaryStatistics;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Looks for any setting in which a baseline beats {@code auto}. */
@Command(
    name = "grid",
    mixinStandardHelpOptions = true,
    description = "Compare auto with every baseline over a grid of settings.")
@SuppressWarnings("NullAway.Init") // picocli fills in the options.
public final class Grid implements Callable<Integer> {
  private static final List<Scheme> BASELINES =
      List.of(Scheme.NONE, Scheme.FEC, Scheme.ARQ, Scheme.RADIO, Scheme.TYPE2);

  /** Bit rate, GOP length, seconds and ffmpeg filter. */
  private static final List<String> ENCODINGS =
      List.of("500k 30 15 null", "2M 16 8 null", "2M 250 17 null", "20M 30 4 scale=1280:720");

  private static final List<Integer> GROUPS = List.of(1, 8, 100, 1000);

  /** Larger groups are slow and steady, so only every so many of their cells is run. */
  private static final List<Integer> STRIDES = List.of(1, 1, 5, 11);

  private static final int PSNR_STRIDE = 19;
  private static final int MAX_SEEDS = 12;

  /** A lead under this, in points or in decibels, is a tie whatever its standard error. */
  private static final double TIE = 0.1;

  @Option(
      names = "--input",
      required = true,
      description = "Footage, which ffmpeg encodes four ways.")
  private Path input;

  private int cells;
  private int behind;

  private record Cell(Clip clip, int receivers, LossModel loss, double budget) {
    Result run(Scheme scheme, long seed) {
      SenderSettings settings =
          SenderSettings.builder(Scenario.GROUP).scheme(scheme).repairBudget(budget).build();
      return Simulation.run(
          new Scenario(
              clip,
              settings,
              receivers,
              NetworkConditions.lan(NetworkConditions.Loss.of(loss)),
              0,
              false),
          seed,
          share -> {});
    }
  }

  private interface Score {
    double of(Result result) throws IOException;
  }

  /** Exits with 1 if auto is behind anywhere by more than two standard errors. */
  public static void main(String[] args) {
    VectorKernel.install();
    System.exit(new CommandLine(new Grid()).execute(args));
  }

  @Override
  public Integer call() throws IOException, InterruptedException {
    int[] counts = new int[GROUPS.size()];
    for (String encoding : ENCODINGS) {
      List<String> words = List.of(encoding.split(" ", -1));
      Clip clip = encode(words);
      try (InMemoryJudge screening = new InMemoryJudge(clip.bytes())) {
        for (Cell cell : cells(clip)) {
          int group = GROUPS.indexOf(cell.receivers);
          int count = counts[group]++;
          String name =
              "%s GOP %s, %d receivers, loss %.0f%%, burst %.0f, budget %.1f%%"
                  .formatted(
                      words.get(0),
                      words.get(1),
                      cell.receivers,
                      100 * cell.loss.rate(),
                      cell.loss.burst(),
                      100 * cell.budget);
          if (count % STRIDES.get(group) == 0) {
            compare(name + ", intact", cell, result -> 100 * result.framesIntact());
          }
          if (cell.receivers <= 8 && (count + 7 * group) % PSNR_STRIDE == 3) {
            compare(
                name + ", PSNR",
                cell,
                result -> screening.judge(result.pictures().get(0).bytes()).psnr());
          }
        }
      }
    }
    System.out.printf("auto is behind in %d of %d comparisons%n", behind, cells);
    return behind == 0 ? 0 : 1;
  }

  private static List<Cell> cells(Clip clip) {
    List<Cell> cells = new ArrayList<>();
    for (int receivers : GROUPS) {
      for (double loss : new double[] {0.01, 0.05, 0.2}) {
        for (double burst : new double[] {1, 4}) {
          for (double budgetPerLoss : new double[] {0.6, 1.3, 2.5}) {
            cells.add(new Cell(clip, receivers, new LossModel(loss, burst), loss * budgetPerLoss));
          }
        }
      }
    }
    return cells;
  }

  /** Runs further seeds against each baseline for as long as auto is not clearly ahead of it. */
  private void compare(String name, Cell cell, Score score) throws IOException {
    List<Double> auto = new ArrayList<>();
    SummaryStatistics closest = new SummaryStatistics();
    Scheme rival = Scheme.NONE;
    for (Scheme baseline : BASELINES) {
      SummaryStatistics lead = new SummaryStatistics();
      for (int seed = 0; seed < MAX_SEEDS && !isSettled(lead); seed++) {
        if (seed == auto.size()) {
          auto.add(score.of(cell.run(Scheme.AUTO, seed)));
        }
        lead.addValue(auto.get(seed) - score.of(cell.run(baseline, seed)));
      }
      if (closest.getN() == 0 || lead.getMean() < closest.getMean()) {
        closest = lead;
        rival = baseline;
      }
    }
    boolean lost = closest.getMean() < -Math.max(TIE, 2 * error(closest));
    cells++;
    behind += lost ? 1 : 0;
    System.out.printf(
        Locale.ROOT,
        "%-68s %6.1f, %+6.1f +/-%.1f over %s%s%n",
        name,
        auto.stream().mapToDouble(each -> each).average().orElse(0),
        closest.getMean(),
        error(closest),
        rival.label(),
        lost ? "  BEHIND" : "");
  }

  private static boolean isSettled(SummaryStatistics lead) {
    return lead.getN() == 1
        ? lead.getMean() > 10
        : lead.getN() > 1 && lead.getMean() + TIE > 2 * error(lead);
  }

  private static double error(SummaryStatistics values) {
    return values.getStandardDeviation() / Math.sqrt((double) values.getN());
  }

  private Clip encode(List<String> encoding) throws IOException, InterruptedException {
    String rate = encoding.get(0);
    List<String> command =
        new ArrayList<>(
            List.of("ffmpeg", "-v", "error", "-nostdin", "-i", input.toString(), "-an"));
    command.addAll(
        List.of(
            "-t",
            encoding.get(2),
            "-vf",
            encoding.get(3),
            "-c:v",
            "libx264",
            "-preset",
            "faster",
            "-threads",
            "1"));
    command.addAll(
        List.of(
            "-b:v",
            rate,
            "-maxrate",
            rate,
            "-bufsize",
            rate,
            "-g",
            encoding.get(1),
            "-sc_threshold",
            "0",
            "-f",
            "mpegts",
            "-"));
    Process ffmpeg =
        new ProcessBuilder(command).redirectError(ProcessBuilder.Redirect.INHERIT).start();
    byte[] stream = ffmpeg.getInputStream().readAllBytes();
    if (ffmpeg.waitFor() != 0) {
      throw new IOException("ffmpeg could not encode " + input);
    }
    return Clip.of(stream);
  }
}
