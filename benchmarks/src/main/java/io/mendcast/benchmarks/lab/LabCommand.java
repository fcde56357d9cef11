package io.mendcast.benchmarks.lab;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.common.io.Closer;
import com.google.common.io.MoreFiles;
import com.google.common.io.RecursiveDeleteOption;
import io.mendcast.selection.loss.LossModel;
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
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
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

  @Option(names = "--receivers", paramLabel = "N", description = "One host each.")
  private int receivers = 8;

  @Option(names = "--loss", paramLabel = "SHARE", description = "Of each one's inbound UDP.")
  private String loss = "5%";

  @Option(names = "--burst", paramLabel = "PACKETS", description = "Mean length; 1: independent.")
  private double burst = 1;

  @Option(names = "--scheme", split = ",", paramLabel = "NAME", description = "A row for each.")
  private List<String> schemes = List.of("auto");

  @Option(names = "--repair-budget", paramLabel = "SHARE", description = "For the sender.")
  private @Nullable String budget;

  @Option(names = "--latency", paramLabel = "TIME", description = "For the sender.")
  private @Nullable String latency;

  @Option(names = "--drop-frames", description = "For the sender.")
  private boolean dropFrames;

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

  private final Path launcher;

  private LabCommand(Path checkout) {
    launcher = checkout.resolve("mendcast");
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
    LossModel model = checkedLoss();
    Map<Measure, Double> setting = new LinkedHashMap<>();
    setting.put(Measure.RECEIVERS, (double) receivers);
    setting.put(Measure.LOSS, model.rate());
    List<Row> rows = new ArrayList<>();
    try (Closer closer = Closer.create()) {
      Map<VideoDecoder, Scorer> scorers = new LinkedHashMap<>();
      for (VideoDecoder decoder : new LinkedHashSet<>(judges)) {
        scorers.put(decoder, new Scorer(input, closer.register(Judge.of(input, decoder))));
      }
      for (String scheme : schemes) {
        MendcastTool tool = new MendcastTool(launcher, scheme, sendOptions());
        Map<VideoDecoder, List<Map<Measure, Double>>> scores = new LinkedHashMap<>();
        for (int run = 0; run < runs; run++) {
          Duration timeout = Duration.ofSeconds(timeoutSeconds);
          Trial trial = new Trial(tool, input, receivers, model, seed + run, timeout);
          score(trial, scorers)
              .forEach(
                  (by, score) -> scores.computeIfAbsent(by, key -> new ArrayList<>()).add(score));
        }
        scores.forEach((by, each) -> rows.add(new Row(rowName(tool, by), setting, each)));
      }
    }
    print(new Results(rows));
    return ExitCode.OK;
  }

  private LossModel checkedLoss() {
    require(Files.isRegularFile(input), input + ": no such file; check the path");
    require(
        receivers >= 1 && receivers <= Lan.MAX_RECEIVERS,
        "--receivers runs from 1 to " + Lan.MAX_RECEIVERS);
    require(
        loss.matches("\\d{1,2}(\\.\\d+)?%|0"), "--loss is a share below 100%; write it like 5%");
    require(burst >= 1 && Double.isFinite(burst), "--burst is at least 1");
    require(runs >= 1 && timeoutSeconds >= 1, "--runs and --timeout are at least 1");
    return new LossModel(Double.parseDouble(loss.replace("%", "")) / 100, burst);
  }

  private void require(boolean holds, String otherwise) {
    if (!holds) {
      throw new ParameterException(spec.commandLine(), otherwise);
    }
  }

  private List<String> sendOptions() {
    List<String> options = new ArrayList<>();
    if (budget != null) {
      options.addAll(List.of("--repair-budget", budget));
    }
    if (latency != null) {
      options.addAll(List.of("--latency", latency));
    }
    if (dropFrames) {
      options.add("--drop-frames");
    }
    return options;
  }

  private static String rowName(MendcastTool tool, VideoDecoder judge) {
    return judge == VideoDecoder.FFMPEG ? tool.name() : tool.name() + " in " + judge.label();
  }

  private Map<VideoDecoder, Map<Measure, Double>> score(
      Trial trial, Map<VideoDecoder, Scorer> scorers) throws IOException, InterruptedException {
    String name = trial.tool().name() + "-seed-" + trial.seed();
    Path folder =
        keep == null
            ? Files.createTempDirectory("mendcast-lab")
            : Files.createTempDirectory(Files.createDirectories(keep), name + "-");
    PrintWriter err = spec.commandLine().getErr();
    err.println("lab: running " + (keep == null ? name : folder));
    err.flush();
    try {
      Trial.Outcome outcome = trial.run(folder);
      Map<VideoDecoder, Map<Measure, Double>> scores = new LinkedHashMap<>();
      for (Map.Entry<VideoDecoder, Scorer> scorer : scorers.entrySet()) {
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
