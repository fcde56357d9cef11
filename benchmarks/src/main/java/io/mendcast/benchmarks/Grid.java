package io.mendcast.benchmarks;

import io.mendcast.selection.Scheme;
import io.mendcast.simulator.Clip;
import io.mendcast.simulator.ReceivedClip;
import io.mendcast.simulator.Result;
import io.mendcast.simulator.study.InMemoryJudge;
import io.mendcast.vector.VectorKernel;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import java.util.regex.Pattern;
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

  /** Auto's own figures are means of so many runs at least, so that two builds can be compared. */
  private static final int PATH_SEEDS = 3;

  private static final int MAX_SEEDS = 12;

  /** A lead under this, in points or in decibels, is a tie whatever its standard error. */
  private static final double TIE = 0.1;

  @Option(
      names = "--input",
      required = true,
      description =
          "MPEG-TS video. The paths take it as it is; for the budgets, ffmpeg encodes it four ways.")
  private Path input;

  @Option(
      names = "--part",
      split = ",",
      description = "budgets, paths or both, which is the default.")
  private List<Part> parts = List.of(Part.values());

  @Option(
      names = "--only",
      paramLabel = "REGEX",
      description = "Run only the cells whose line has this, like '^cap', '^jitter' or 'the room'.")
  private Pattern only = Pattern.compile("");

  @Option(names = "--all-budgets", description = "Run all of that part, and not every second cell.")
  private boolean allBudgets;

  private int cells;
  private int behind;

  private enum Part {
    BUDGETS,
    PATHS
  }

  private interface Score {
    double of(Result result) throws IOException;
  }

  /** Auto's runs in one cell, which all baselines are compared with. */
  private static final class AutoRuns {
    private final GridCell cell;
    private final Score score;
    private final List<Double> scores = new ArrayList<>();
    private double worst;
    private double extraBytes;
    private double airtime;

    AutoRuns(GridCell cell, Score score) {
      this.cell = cell;
      this.score = score;
    }

    double score(int seed) throws IOException {
      while (scores.size() <= seed) {
        Result result = cell.run(Scheme.AUTO, scores.size());
        scores.add(score.of(result));
        worst += result.pictures().stream().mapToDouble(ReceivedClip::framesIntact).min().orElse(1);
        extraBytes += result.extraBytes();
        airtime += result.airtime();
      }
      return scores.get(seed);
    }

    String means() {
      double percent = 100.0 / scores.size();
      return String.format(
          Locale.ROOT,
          "%5.1f (worst %5.1f, bytes %+6.1f%%%s)",
          scores.stream().mapToDouble(each -> each).average().orElse(0),
          worst * percent,
          extraBytes * percent,
          airtime > 0 ? String.format(Locale.ROOT, ", air %.1f%%", airtime * percent) : "");
    }
  }

  /** Exits with 1 if auto is behind anywhere by more than two standard errors. */
  public static void main(String[] args) {
    VectorKernel.install();
    System.exit(
        new CommandLine(new Grid()).setCaseInsensitiveEnumValuesAllowed(true).execute(args));
  }

  @Override
  public Integer call() throws IOException, InterruptedException {
    if (parts.contains(Part.PATHS)) {
      for (GridCell cell : GridCell.paths(Clip.of(Files.readAllBytes(input)))) {
        compare(cell.name() + ", intact", cell, PATH_SEEDS, Grid::percentIntact);
      }
    }
    if (parts.contains(Part.BUDGETS)) {
      compareBudgets();
    }
    System.out.printf("auto is behind in %d of %d comparisons%n", behind, cells);
    return behind == 0 && cells > 0 ? 0 : 1;
  }

  private void compareBudgets() throws IOException, InterruptedException {
    int[] counts = new int[GROUPS.size()];
    for (String encoding : ENCODINGS) {
      List<String> words = List.of(encoding.split(" ", -1));
      Clip clip = encode(words);
      try (InMemoryJudge screening = new InMemoryJudge(clip.bytes())) {
        Score psnr = result -> screening.judge(result.pictures().get(0).bytes()).psnr();
        for (int group = 0; group < GROUPS.size(); group++) {
          for (GridCell cell :
              GridCell.budgets(words.get(0) + " GOP " + words.get(1), clip, GROUPS.get(group))) {
            int count = counts[group]++;
            int stride = STRIDES.get(group);
            // Each encoding takes the half that the one before has left out.
            boolean inHalf = (count / stride + ENCODINGS.indexOf(encoding)) % 2 == 0;
            if (count % stride == 0 && (inHalf || allBudgets)) {
              compare(cell.name() + ", intact", cell, 1, Grid::percentIntact);
            }
            if (cell.receivers() <= 8 && (count + 7 * group) % PSNR_STRIDE == 3) {
              compare(cell.name() + ", PSNR", cell, 1, psnr);
            }
          }
        }
      }
    }
  }

  private static double percentIntact(Result result) {
    return 100 * result.framesIntact();
  }

  /** Runs further seeds against each baseline for as long as auto is not clearly ahead of it. */
  private void compare(String name, GridCell cell, int minSeeds, Score score) throws IOException {
    if (!only.matcher(name).find()) {
      return;
    }
    AutoRuns auto = new AutoRuns(cell, score);
    auto.score(minSeeds - 1);
    SummaryStatistics closest = new SummaryStatistics();
    Scheme rival = Scheme.NONE;
    for (Scheme baseline : BASELINES) {
      SummaryStatistics lead = new SummaryStatistics();
      for (int seed = 0; seed < MAX_SEEDS && !isSettled(lead); seed++) {
        lead.addValue(auto.score(seed) - score.of(cell.run(baseline, seed)));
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
        "%-72s %s, %+6.1f +/-%.1f over %s%s%n",
        name,
        auto.means(),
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
