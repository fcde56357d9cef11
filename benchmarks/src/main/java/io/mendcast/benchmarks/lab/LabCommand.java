package io.mendcast.benchmarks.lab;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.common.io.Closer;
import com.google.common.io.MoreFiles;
import com.google.common.io.RecursiveDeleteOption;
import io.mendcast.selection.loss.LossModel;
import io.mendcast.simulator.Clip;
import io.mendcast.simulator.picture.Judge;
import io.mendcast.simulator.picture.VideoDecoder;
import io.mendcast.simulator.report.Measure;
import io.mendcast.simulator.report.Results;
import io.mendcast.simulator.report.Row;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** The {@code benchmarks/lab} command. */
@Command(
    name = "benchmarks/lab",
    description = "Sends a file to receivers in network namespaces, and scores what they put out.",
    sortOptions = false,
    abbreviateSynopsis = true,
    showDefaultValues = true)
@SuppressWarnings("NullAway.Init") // picocli fills the fields.
public final class LabCommand implements Callable<Integer> {
  @Spec private CommandSpec spec;

  @Option(names = "--input", required = true, paramLabel = "FILE", description = "MPEG-TS video.")
  private Path input;

  @Mixin private final AudienceOptions audienceOptions = new AudienceOptions();
  @Mixin private final MendcastTool tool;

  @Option(names = "--scheme", split = ",", paramLabel = "NAME", description = "A row for each.")
  private List<String> schemes = List.of(MendcastTool.DEFAULT_SCHEME);

  @Option(names = "--from", paramLabel = "SECONDS", description = "Judge the stream from then on.")
  private int fromSeconds;

  @Option(names = "--judge", split = ",", paramLabel = "NAME", description = "ffmpeg, vlc or both.")
  private List<VideoDecoder> judges = List.of(VideoDecoder.FFMPEG);

  @Option(names = "--runs", paramLabel = "N", description = "Of each scheme.")
  private int runs = 3;

  @Option(names = "--seed", paramLabel = "N", description = "Of the first run's losses.")
  private long seed = 1;

  @Option(names = "--timeout", paramLabel = "SECONDS", description = "For any one process.")
  private int timeoutSeconds = 300;

  @Option(names = "--keep", paramLabel = "FOLDER", description = "Keep outputs and logs in it.")
  private @Nullable Path keep;

  @Option(names = "--json", description = "Print JSON in place of the table.")
  private boolean json;

  @Option(names = "--help", usageHelp = true, description = "Show this help.")
  boolean help;

  private final Path checkout;

  private interface Scoring {
    Map<Measure, Double> score(Trial.Outcome outcome) throws IOException, InterruptedException;
  }

  private LabCommand(Path checkout) {
    this.checkout = checkout;
    tool = new MendcastTool(checkout);
  }

  /** Runs the lab on the checkout that the property {@code mendcast.root} names. */
  public static void main(String[] args) {
    System.exit(commandLine(Path.of(System.getProperty("mendcast.root", "."))).execute(args));
  }

  static CommandLine commandLine(Path checkout) {
    return withShortErrors(new CommandLine(new LabCommand(checkout)));
  }

  /** Makes a command report bad usage and failures in one line. */
  public static CommandLine withShortErrors(CommandLine commandLine) {
    return commandLine
        .setCaseInsensitiveEnumValuesAllowed(true)
        .setParameterExceptionHandler((e, args) -> report(e.getCommandLine(), e, ExitCode.USAGE))
        .setExecutionExceptionHandler(
            (e, command, parsed) -> {
              if (e instanceof IOException) {
                return report(command, e, ExitCode.SOFTWARE);
              }
              throw e;
            });
  }

  private static int report(CommandLine command, Exception e, int exitCode) {
    command.getErr().println("lab: " + e.getMessage());
    command.getErr().flush();
    return exitCode;
  }

  @Override
  public Integer call() throws IOException, InterruptedException {
    Audience audience = checkedAudience();
    Clip clip = Clip.of(Files.readAllBytes(input));
    Duration length = Duration.ofNanos(clip.durationNanos());
    require(
        fromSeconds == 0 || (fromSeconds > 0 && fromSeconds < length.toSeconds() - 1),
        "--from is a time at least 2 s before the input's end");
    Trial.Input played = new Trial.Input(input, length, Duration.ofSeconds(fromSeconds));
    Duration timeout = Duration.ofSeconds(timeoutSeconds);
    Map<Measure, Double> setting = new LinkedHashMap<>();
    setting.put(Measure.RECEIVERS, (double) audience.losses().size());
    setting.put(
        Measure.LOSS,
        audience.losses().stream().mapToDouble(LossModel::rate).average().orElseThrow());
    List<Row> rows = new ArrayList<>();
    try (Closer closer = Closer.create()) {
      Toolchain toolchain = closer.register(Toolchain.open(checkout));
      audience.prepare(toolchain);
      tool.prepare();
      Map<VideoDecoder, Scoring> scorers = scorers(clip, toolchain.folder(), closer);
      for (String scheme : schemes) {
        Map<VideoDecoder, List<Map<Measure, Double>>> scores = new LinkedHashMap<>();
        for (int run = 0; run < runs; run++) {
          Trial trial = new Trial(tool, scheme, played, audience, seed + run, timeout);
          score(trial, toolchain, scorers)
              .forEach(
                  (by, score) -> scores.computeIfAbsent(by, key -> new ArrayList<>()).add(score));
        }
        scores.forEach((by, each) -> rows.add(new Row(rowName(scheme, by), setting, each)));
      }
    }
    print(new Results(rows));
    return ExitCode.OK;
  }

  private Audience checkedAudience() {
    require(Files.isRegularFile(input), input + ": no such file; check the path");
    require(runs >= 1 && timeoutSeconds >= 1, "--runs and --timeout are at least 1");
    require(
        !tool.encodes() || judges.equals(List.of(VideoDecoder.FFMPEG)),
        "only ffmpeg judges --encode; leave out --judge");
    try {
      return audienceOptions.audience();
    } catch (IllegalArgumentException e) {
      throw new ParameterException(spec.commandLine(), e.getMessage(), e);
    }
  }

  private void require(boolean holds, String otherwise) {
    if (!holds) {
      throw new ParameterException(spec.commandLine(), otherwise);
    }
  }

  private Map<VideoDecoder, Scoring> scorers(Clip clip, Path scratch, Closer closer)
      throws IOException {
    if (tool.encodes()) {
      return Map.of(VideoDecoder.FFMPEG, EncodedScorer::score);
    }
    Path judged = input;
    if (fromSeconds > 0) {
      // A judge looks only for the frames of its original, so it gets the input from a key frame
      // on.
      int skipped = clip.first(Duration.ofSeconds(fromSeconds).toNanos()).bytes().length;
      require(skipped < clip.bytes().length, "the input has no key frame after --from");
      byte[] rest = Arrays.copyOfRange(clip.bytes(), skipped, clip.bytes().length);
      judged = Files.write(scratch.resolve("judged.ts"), rest);
    }
    Map<VideoDecoder, Scoring> scorers = new LinkedHashMap<>();
    for (VideoDecoder decoder : new LinkedHashSet<>(judges)) {
      scorers.put(decoder, new Scorer(input, closer.register(Judge.of(judged, decoder)))::score);
    }
    return scorers;
  }

  private static String rowName(String scheme, VideoDecoder judge) {
    return judge == VideoDecoder.FFMPEG ? scheme : scheme + " in " + judge.label();
  }

  private Map<VideoDecoder, Map<Measure, Double>> score(
      Trial trial, Toolchain toolchain, Map<VideoDecoder, Scoring> scorers)
      throws IOException, InterruptedException {
    String name = trial.scheme() + "-seed-" + trial.seed();
    Path folder =
        keep == null
            ? Files.createTempDirectory("mendcast-lab")
            : Files.createTempDirectory(Files.createDirectories(keep), name + "-");
    PrintWriter err = spec.commandLine().getErr();
    err.println("lab: running " + (keep == null ? name : folder));
    err.flush();
    try {
      Trial.Outcome outcome = trial.run(toolchain, folder);
      Map<VideoDecoder, Map<Measure, Double>> scores = new LinkedHashMap<>();
      for (Map.Entry<VideoDecoder, Scoring> scorer : scorers.entrySet()) {
        scores.put(scorer.getKey(), scorer.getValue().score(outcome));
      }
      return scores;
    } finally {
      if (keep == null) {
        MoreFiles.deleteRecursively(folder, RecursiveDeleteOption.ALLOW_INSECURE);
      }
    }
  }

  private void print(Results results) throws IOException {
    PrintWriter out = spec.commandLine().getOut();
    if (json) {
      out.println(
          new ObjectMapper().writerWithDefaultPrettyPrinter().writeValueAsString(results.json()));
    } else {
      out.print(input.getFileName() + ": " + results.caption() + "\n\n" + results.table());
    }
    out.flush();
  }
}
