package io.mendcast.benchmarks.peers;

import io.mendcast.benchmarks.lab.Host;
import io.mendcast.benchmarks.lab.LabCommand;
import io.mendcast.benchmarks.lab.Toolchain;
import io.mendcast.simulator.Clip;
import io.mendcast.simulator.picture.Judge;
import io.mendcast.simulator.picture.VideoDecoder;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** The {@code benchmarks/peers} command. */
@Command(
    name = "benchmarks/peers",
    description = "Runs Mendcast beside its peers, on the same clip, loss and deadline.",
    sortOptions = false,
    abbreviateSynopsis = true)
@SuppressWarnings("NullAway.Init") // picocli fills the fields.
final class PeersCommand implements Callable<Integer> {
  /** Of link, latency, audience and kind of loss, every pair of values is in one of these. */
  private static final List<String> TABLE_CASES =
      List.of(
          "ample-1000ms-8-independent",
          "ample-100ms-8-independent",
          "ample-200ms-16-independent",
          "ample-200ms-8-bursty",
          "cap8-1000ms-8-independent",
          "cap8-1000ms-16-bursty",
          "cap8-200ms-8-independent",
          "room");

  /** Further points for the plot, which get fewer runs. */
  private static final List<String> PLOT_CASES =
      List.of(
          "cap5-1000ms-8-independent", "cap11-1000ms-8-independent", "cap25-1000ms-8-independent");

  private static final int TIGHTEST_CAP = 5;
  private static final int PLOT_RUNS = 2;
  private static final long MIN_CLIP_NANOS = 500_000_000;

  @Spec private CommandSpec spec;

  @Option(names = "--input", required = true, paramLabel = "FILE", description = "MPEG-TS video.")
  private Path input;

  @Option(
      names = "--output",
      required = true,
      paramLabel = "FOLDER",
      description = "For trials.jsonl, table.md, settings.md and peers.svg.")
  private Path output;

  @Option(names = "--plot", paramLabel = "FILE", description = "Write the plot here instead.")
  private @Nullable Path plot;

  @Option(
      names = "--case",
      split = ",",
      paramLabel = "CASE",
      description =
          "Like room, ample-1000ms-8-independent or cap8-200ms-16-bursty. Default: eleven.")
  private List<String> caseNames = new ArrayList<>();

  @Option(
      names = "--tool",
      split = ",",
      paramLabel = "TOOL",
      description =
          "mendcast, mendcast-compact, mendcast-untold, mendcast-drop, norm,"
              + " rist, smpte or rtp, or like norm:block=32. Default: all.")
  private List<String> toolNames = ConfiguredPeer.PEERS.stream().map(Peer::name).toList();

  @Option(names = "--runs", paramLabel = "N", description = "Of each tool and case. Default: 3.")
  private int runs = 3;

  @Option(
      names = "--cores",
      paramLabel = "N",
      description = "For trials that run side by side; 0 runs each alone. Default: 1.")
  private double cores = 1;

  @Option(names = "--judge", paramLabel = "NAME", description = "ffmpeg, the default, or vlc.")
  private VideoDecoder decoder = VideoDecoder.FFMPEG;

  @Option(
      names = "--launcher",
      paramLabel = "FILE",
      description = "Such as a bundle's bin/mendcast. Default: the checkout's.")
  private Path launcher;

  @Option(names = "--resume", description = "Run only the trials that the folder lacks.")
  private boolean resume;

  @Option(names = "--help", usageHelp = true, description = "Show this help.")
  boolean help;

  private final Path checkout;

  private PeersCommand(Path checkout) {
    this.checkout = checkout;
    launcher = checkout.resolve("mendcast");
  }

  /** Compares the checkout that the property {@code mendcast.root} names. */
  public static void main(String[] args) {
    System.exit(commandLine(Path.of(System.getProperty("mendcast.root", "."))).execute(args));
  }

  static CommandLine commandLine(Path checkout) {
    return LabCommand.withShortErrors(new CommandLine(new PeersCommand(checkout)));
  }

  @Override
  public Integer call() throws IOException, InterruptedException {
    List<Case> cases;
    List<ConfiguredPeer> tools;
    try {
      cases =
          (caseNames.isEmpty()
                  ? Stream.concat(TABLE_CASES.stream(), PLOT_CASES.stream())
                  : caseNames.stream())
              .distinct()
              .map(Case::named)
              .toList();
      tools = toolNames.stream().distinct().map(ConfiguredPeer::named).toList();
    } catch (IllegalArgumentException e) {
      throw new ParameterException(spec.commandLine(), e.getMessage(), e);
    }
    require(Files.isRegularFile(input), input + ": no such file; check the path");
    require(
        plot == null || Files.isDirectory(plot.toAbsolutePath().resolveSibling("")),
        plot + ": no such folder; check the path");
    require(runs >= 1, "--runs is at least 1");
    require(!Files.isRegularFile(output), output + " is a file; give --output a folder");
    Path trials = Files.createDirectories(output).resolve("trials.jsonl");
    TrialLog trialLog = new TrialLog(trials, resume, spec.commandLine().getErr());

    try (Judge judge = Judge.of(input, decoder);
        Toolchain toolchain = Toolchain.open(checkout, launcher)) {
      run(missingTrials(cases, tools, trialLog), toolchain, judge, trialLog);
    }
    write(cases, tools, trialLog);
    if (trialLog.failures() > 0) {
      throw new IOException(
          trialLog.failures() + " of the trials failed; --resume runs them again");
    }
    return ExitCode.OK;
  }

  private void require(boolean holds, String otherwise) {
    if (!holds) {
      throw new ParameterException(spec.commandLine(), otherwise);
    }
  }

  /** Seed by seed, so that a run which is cut short has something of every case. */
  private List<TimedTrial> missingTrials(
      List<Case> cases, List<ConfiguredPeer> tools, TrialLog trialLog) throws IOException {
    Clip clip = Clip.of(Files.readAllBytes(input));
    if (clip.durationNanos() < MIN_CLIP_NANOS) {
      throw new IOException(input + " is shorter than half a second; give a longer clip");
    }
    long intervalNanos = clip.durationNanos() * 7 / clip.tsPackets();
    List<Feed> feeds =
        cases.stream().map(c -> new Feed(clip.bytes(), intervalNanos, c.latencyMillis())).toList();
    List<TimedTrial> trials = new ArrayList<>();
    for (int seed = 1; seed <= runs; seed++) {
      for (int i = 0; i < cases.size(); i++) {
        for (ConfiguredPeer tool : tools) {
          trials.add(new TimedTrial(tool, cases.get(i), seed, feeds.get(i)));
        }
      }
    }
    trials.removeIf(trial -> trialLog.has(trial) || (caseNames.isEmpty() && addsLittle(trial)));
    return trials;
  }

  /**
   * Tells whether the default comparison skips a trial, to save time. Plain RTP fits under any cap,
   * only a cap has a rate to be told, and only the tightest calls for dropping frames. RIST and
   * SMPTE 2022-1 have no settings for the room.
   */
  private static boolean addsLittle(TimedTrial trial) {
    Case conditions = trial.conditions();
    Peer peer = trial.tool().peer();
    return (PLOT_CASES.contains(conditions.name()) && trial.seed() > PLOT_RUNS)
        || (conditions.capped() && peer instanceof GstreamerPeer.Rtp)
        || (!conditions.capped() && peer.equals(MendcastPeer.UNTOLD))
        || (conditions.capPercent() != TIGHTEST_CAP && peer.equals(MendcastPeer.DROPPING))
        || (conditions.inRoom() && peer instanceof GstreamerPeer);
  }

  private void run(List<TimedTrial> trials, Toolchain toolchain, Judge judge, TrialLog trialLog)
      throws IOException, InterruptedException {
    if (trials.isEmpty()) {
      return;
    }
    // Without root, this fails once and not in every trial.
    Host.create().close();
    toolchain.compile(TimedTrial.PROBE, "g++");
    if (trials.stream().anyMatch(trial -> trial.conditions().inRoom())) {
      Case.ROOM.audience().prepare(toolchain);
    }
    for (Peer peer : trials.stream().map(trial -> trial.tool().peer()).distinct().toList()) {
      peer.prepare(toolchain);
    }
    List<List<TimedTrial>> batches = TrialBatches.plan(trials, cores);
    PrintWriter err = spec.commandLine().getErr();
    err.println("lab: " + trials.size() + " trials to run, in " + batches.size() + " batches");
    err.flush();
    new TrialBatches(toolchain, judge, Files.size(input), trialLog).run(batches);
  }

  private void write(List<Case> cases, List<ConfiguredPeer> tools, TrialLog trialLog)
      throws IOException {
    PeerTable table = new PeerTable(cases, tools, trialLog);
    Files.writeString(output.resolve("table.md"), table.figures());
    Files.writeString(output.resolve("settings.md"), table.settings());
    Files.writeString(
        plot == null ? output.resolve("peers.svg") : plot, PeerPlot.of(cases, tools, trialLog));
    PrintWriter out = spec.commandLine().getOut();
    out.print(table.figures());
    out.flush();
  }
}
