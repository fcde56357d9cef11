package io.mendcast.cli.planning;

import static io.mendcast.cli.planning.SweepOptions.requireWithin;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.mendcast.cli.terminal.Logging;
import io.mendcast.cli.terminal.ProgressBar;
import io.mendcast.cli.values.Values;
import io.mendcast.input.StreamSource;
import io.mendcast.selection.Scheme;
import io.mendcast.simulator.Clip;
import io.mendcast.simulator.gop.Gop;
import io.mendcast.simulator.gop.GopClip;
import io.mendcast.simulator.picture.SourceVideo;
import io.mendcast.simulator.report.Measure.Unit;
import io.mendcast.simulator.report.Results;
import io.mendcast.simulator.study.Contender;
import io.mendcast.simulator.study.Delivery;
import io.mendcast.simulator.study.Experiment;
import io.mendcast.simulator.study.GopExperiment;
import io.mendcast.simulator.study.InMemoryJudge;
import io.mendcast.simulator.study.LiveExperiment;
import io.mendcast.simulator.study.StreamExperiment;
import io.mendcast.simulator.study.Study;
import io.mendcast.simulator.study.StudyReport;
import io.mendcast.simulator.study.Sweep;
import io.mendcast.simulator.study.SweepPoint;
import io.mendcast.text.Failure;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code mendcast simulate}. */
@Command(
    name = "simulate",
    description = "Compare repair schemes on a virtual network. Lists such as 1%%,5%% sweep.",
    footer = {
      "%nExamples:",
      "  mendcast simulate --input clip.ts --loss 5%% --repair-budget 3%%,5%%,10%%",
      "  mendcast simulate --input clip.ts --repair-budget 5%% --report report.html",
      "  mendcast simulate --input clip.ts --dtim 2 --basic-rate 6M --receiver-loss 30%%",
      "  mendcast simulate --input talk.mp4 --encode h264 --recovery auto,keyframe,none",
      "  mendcast simulate --gop IBBBPBBBPBBBPBBB --parity 1 --receivers 5 --loss 10%%"
    })
@SuppressWarnings("NullAway.Init") // picocli fills in the spec and the defaults.
public final class SimulateCommand implements Callable<Integer> {
  private static final Logger LOG = LoggerFactory.getLogger(SimulateCommand.class);
  private static final int MAX_CLIP_MEGABYTES = 256;
  private static final int MAX_GOPS = 1_000_000;
  private static final int MAX_RUNS = 10_000;
  private static final int HUGE_GROUP = 5_000;

  @Spec private CommandSpec spec;

  @Option(names = "--input", paramLabel = "FILE", description = "The clip that the engines carry.")
  private @Nullable Path input;

  @Option(
      names = "--gop",
      paramLabel = "PATTERN",
      converter = GopName.class,
      description = "A packet a frame and one round; an --input must then follow this pattern.")
  private @Nullable Gop gop;

  @Option(names = "--gops", paramLabel = "N", description = "How many of them. Default: 2000.")
  private int gops = 2000;

  @Mixin private final SweepOptions sweepOptions = new SweepOptions();
  @Mixin private final EngineOptions engines = new EngineOptions();
  @Mixin private final EncodeSweep encode = new EncodeSweep();

  @Option(
      names = "--scheme",
      split = ",",
      paramLabel = "NAME",
      converter = ContenderName.class,
      defaultValue = "none,fec,arq,radio,type2,auto,bound",
      description =
          "Also prefix, annealing and full-search. Default: ${DEFAULT-VALUE}; auto with --encode.")
  private List<Contender> contenders;

  @Option(names = "--seed", paramLabel = "N", description = "Of the first run. Default: 1.")
  private long seed = 1;

  @Option(
      names = "--runs",
      paramLabel = "N",
      description =
          "How many seeds to average. Default: 3; 1 for a huge group, or with no --input.")
  private @Nullable Integer runs;

  @Option(names = "--psnr", description = "Decode the outputs with ffmpeg, and compare them.")
  private boolean psnr;

  @Option(
      names = "--conceal",
      description = "As --psnr, and also score the outputs as receive --conceal makes them.")
  private boolean conceal;

  @Option(names = "--json", description = "Print JSON in place of the table.")
  private boolean json;

  @Option(
      names = "--report",
      paramLabel = "FILE.html",
      description = "Also write a page of curves and pictures. It takes further runs.")
  private @Nullable Path report;

  @Override
  public Integer call() throws IOException, InterruptedException {
    Logging.showOnlyWarnings();
    Logging.hidePathWarnings();
    checkCombination();
    psnr |= conceal;
    Sweep sweep = sweepOptions.sweep(gop != null, encode.isOn());
    int seeds =
        runs != null ? runs : input == null || sweepOptions.mostReceivers() > HUGE_GROUP ? 1 : 3;
    requireWithin("--runs", Unit.COUNT, seeds, 1, MAX_RUNS);
    if (encode.isOn()) {
      return simulateEncoding(requireNonNull(input), sweep, seeds);
    }
    Clip clip = input == null ? null : read(input);
    if (clip != null && gop == null) {
      clip = engines.shorten(clip, sweepOptions.mostReceivers());
    }
    Study study =
        new Study(experiment(clip), contenders.stream().distinct().toList(), seed, seeds, conceal);
    try (InMemoryJudge screening = screening(clip)) {
      run(study, sweep, screening);
    }
    return ExitCode.OK;
  }

  private int simulateEncoding(Path file, Sweep sweep, int seeds)
      throws IOException, InterruptedException {
    boolean named = spec.commandLine().getParseResult().hasMatchedOption("--scheme");
    List<Contender> all =
        encode.contenders(named ? contenders : List.of(new Contender(Scheme.AUTO)));
    Delivery delivery = engines.delivery(sweepOptions);
    Duration duration = engines.encodedDuration();
    Failure.requireReadable(file);
    encode.check();
    try (SourceVideo source = SourceVideo.of(file, duration)) {
      Experiment experiment =
          new LiveExperiment(source, delivery, encode::settings, encode.equalBytes());
      run(
          new Study(experiment, all.stream().distinct().toList(), seed, seeds, false),
          sweep.and(SweepPoint.BITRATE, encode.bitrates()),
          null);
    }
    return ExitCode.OK;
  }

  private void run(Study study, Sweep sweep, @Nullable InMemoryJudge screening)
      throws IOException, InterruptedException {
    Results results;
    try (ProgressBar bar = new ProgressBar(spec.commandLine().getErr(), "simulating")) {
      results = study.run(sweep.grid(), psnr ? screening : null, bar);
    }
    print(results);
    if (report != null) {
      write(new StudyReport(study, sweep, results), screening, report);
    }
  }

  private void checkCombination() throws IOException {
    if (input == null && gop == null) {
      throw Failure.usage("there is nothing to send; give --input FILE or --gop IBBBPBBBPBBBPBBB");
    }
    if (input == null) {
      refuse(Stream.of("--psnr", "--conceal"), "needs pictures; add --input FILE");
    } else {
      refuse(Stream.of("--gops"), "does not go with --input, which is sent whole; leave it out");
    }
    if (!encode.isOn()) {
      refuse(
          Stream.of(
              "--bitrate",
              "--recovery",
              "--layers",
              "--lanes",
              "--key-frame-interval",
              "--equal-bytes"),
          "is for the encoder; add --encode h264, or leave it out");
    }
    if (gop == null) {
      refuse(Stream.of("--parity"), "belongs to --gop; for a clip use --repair-budget");
    } else {
      Stream<String> ofEngines =
          CommandSpec.forAnnotatedObject(new EngineOptions()).options().stream()
              .map(OptionSpec::longestName);
      refuse(Stream.of("--repair-budget"), "does not go with --gop; use --parity");
      refuse(
          Stream.concat(Stream.of("--latency", "--conceal", "--encode"), ofEngines),
          "does not go with --gop, which has one round and perfect feedback; leave it out");
    }
    if (contenders.isEmpty()) {
      throw Failure.usage("--scheme has no value; give at least one");
    }
    if (report != null) {
      Failure.requireWritable("--report", report);
      if (input != null
          && Files.exists(input)
          && Files.exists(report)
          && Files.isSameFile(input, report)) {
        throw Failure.usage("--report " + report + " is the input; name another file");
      }
    }
  }

  private void refuse(Stream<String> flags, String why) {
    for (String flag : flags.toList()) {
      if (spec.commandLine().getParseResult().hasMatchedOption(flag)) {
        throw Failure.usage(flag + " " + why);
      }
    }
  }

  private static Clip read(Path file) throws IOException {
    try (InputStream in = StreamSource.file(file).opener().open()) {
      byte[] content = in.readNBytes(MAX_CLIP_MEGABYTES << 20);
      if (in.read() >= 0) {
        LOG.warn("{} is long; only its first {} MB are simulated", file, MAX_CLIP_MEGABYTES);
      }
      Clip clip = Clip.of(content);
      if (clip.index().frames().isEmpty()) {
        LOG.warn("{} has no video that Mendcast can read; packets stand in for frames", file);
      }
      return clip;
    }
  }

  private Experiment experiment(@Nullable Clip clip) throws IOException {
    if (gop == null) {
      return new StreamExperiment(requireNonNull(clip), engines.delivery(sweepOptions));
    }
    if (clip == null) {
      requireWithin("--gops", Unit.COUNT, gops, 1, MAX_GOPS);
      return new GopExperiment(gop, gops, null, sweepOptions.lossMix());
    }
    try {
      GopClip frames = new GopClip(clip.bytes(), gop);
      return new GopExperiment(gop, frames.gops(), frames, sweepOptions.lossMix());
    } catch (IllegalArgumentException mismatch) {
      throw Failure.usage(input + " " + mismatch.getMessage() + "; leave --gop out, or correct it");
    }
  }

  private @Nullable InMemoryJudge screening(@Nullable Clip clip) throws IOException {
    if (clip == null || (!psnr && report == null)) {
      return null;
    }
    try {
      return new InMemoryJudge(clip.bytes());
    } catch (IOException e) {
      if (psnr) {
        throw Failure.atRunTime((conceal ? "--conceal: " : "--psnr: ") + e.getMessage());
      }
      LOG.warn("the report will have no pictures: {}", e.getMessage());
      return null;
    }
  }

  private void print(Results results) throws IOException {
    PrintWriter out = spec.commandLine().getOut();
    if (json) {
      out.println(
          new ObjectMapper().writerWithDefaultPrettyPrinter().writeValueAsString(results.json()));
    } else {
      out.print(title() + ": " + results.caption() + "\n\n" + results.table());
    }
    out.flush();
  }

  private void write(StudyReport page, @Nullable InMemoryJudge screening, Path file)
      throws IOException, InterruptedException {
    List<String> command = new ArrayList<>(List.of("mendcast"));
    command.addAll(spec.root().commandLine().getParseResult().originalArgs());
    try (ProgressBar bar = new ProgressBar(spec.commandLine().getErr(), "drawing curves")) {
      Files.writeString(file, page.html(title(), String.join(" ", command), screening, bar));
    }
    spec.commandLine().getErr().printf("wrote %s%n", file).flush();
  }

  private String title() {
    return input != null ? String.valueOf(input.getFileName()) : gops + " GOPs of " + gop;
  }

  static final class GopName implements ITypeConverter<Gop> {
    @Override
    public Gop convert(String text) {
      try {
        return new Gop(text);
      } catch (IllegalArgumentException malformed) {
        throw Values.refuse(text, String.valueOf(malformed.getMessage()));
      }
    }
  }

  static final class ContenderName implements ITypeConverter<Contender> {
    @Override
    public Contender convert(String text) {
      List<Contender> all = Contender.all();
      String names = all.stream().map(Contender::label).collect(Collectors.joining(", "));
      return all.stream()
          .filter(contender -> contender.label().equalsIgnoreCase(text.strip()))
          .findFirst()
          .orElseThrow(() -> Values.refuse(text, "is unknown; choose from " + names));
    }
  }
}
