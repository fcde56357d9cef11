package io.mendcast.benchmarks.encode;

import static io.mendcast.benchmarks.encode.EncodeCommand.LATENCY;
import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.mendcast.benchmarks.lab.Shell;
import io.mendcast.concealment.pes.Mending;
import io.mendcast.encoder.settings.EncoderSettings;
import io.mendcast.encoder.settings.Recovery;
import io.mendcast.selection.loss.LossModel;
import io.mendcast.sender.settings.SenderSettings;
import io.mendcast.simulator.Clip;
import io.mendcast.simulator.LiveSimulation;
import io.mendcast.simulator.NetworkConditions;
import io.mendcast.simulator.ReceivedClip;
import io.mendcast.simulator.Result;
import io.mendcast.simulator.Scenario;
import io.mendcast.simulator.Simulation;
import io.mendcast.simulator.picture.PictureScore;
import io.mendcast.simulator.picture.SourceJudge;
import io.mendcast.simulator.picture.SourceVideo;
import io.mendcast.simulator.study.LiveExperiment;
import io.mendcast.simulator.study.LossTrace;
import io.mendcast.simulator.study.RateSearch;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** The live encoder against fixed encodes of x264, at equal bytes on the link. */
@Command(name = "fixed", description = "Compare with fixed encodes, in the simulator.")
@SuppressWarnings("NullAway.Init") // picocli fills in the spec.
final class FixedCommand implements Callable<Integer> {
  private static final String X264 =
      "-c:v libx264 -threads 1 -preset veryfast -tune psnr,zerolatency -b:v %d -maxrate %1$d -bufsize %d -g %d";

  private static final long SEED = 1;

  /** A stream, what each receiver got of it, and the bit/s that it took on the link. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared or changed.
  private record Run(byte[] stream, List<ReceivedClip> received, double rate) {
    Run(byte[] stream, Result result, SourceVideo source) {
      this(stream, result.pictures(), result.frameBytes() * Byte.SIZE / source.seconds());
    }
  }

  private record Audience(int receivers, NetworkConditions network) {}

  @Spec private CommandSpec spec;
  @Mixin private final Sources sources = new Sources();

  @Option(names = "--clip", description = "Default: ${DEFAULT-VALUE}.")
  private String clip = "lecture";

  @Option(names = "--link", description = "In bit/s. Default: ${DEFAULT-VALUE}.")
  private double linkRate = 5e5;

  @Option(names = "--room", description = "Such as dbm0_6-5. Default: --receivers at 5%% loss.")
  private String room = "";

  @Option(names = "--budget", split = ",", description = "Shares. Default: ${DEFAULT-VALUE}.")
  private List<Double> budgets = List.of(0.25);

  @Option(names = "--receivers", description = "Default: ${DEFAULT-VALUE}.")
  private int receivers = 8;

  @Option(names = "--gop", split = ",", description = "In frames. Default: ${DEFAULT-VALUE}.")
  private List<Integer> gops = List.of(30, 300);

  @Override
  public Integer call() throws IOException, InterruptedException {
    Audience audience = audience();
    try (SourceVideo source = sources.open(clip)) {
      for (double budget : budgets) {
        print(source, "live", budget, rate -> live(source, audience, rate, budget));
        for (int gop : gops) {
          for (boolean sliced : List.of(false, true)) {
            String name = "-g " + gop + (sliced ? ", sliced" : "");
            print(source, name, budget, rate -> fixed(source, audience, rate, budget, gop, sliced));
          }
        }
      }
    }
    return 0;
  }

  private Audience audience() throws IOException {
    if (room.isEmpty()) {
      return new Audience(
          receivers, NetworkConditions.lan(NetworkConditions.Loss.of(LossModel.independent(0.05))));
    }
    List<String> lines = Files.readAllLines(sources.room(room), ISO_8859_1);
    long stations = lines.stream().filter(line -> line.matches("[01].*")).count();
    return new Audience((int) stations, NetworkConditions.lan(LossTrace.parse(lines)));
  }

  private static SenderSettings.Builder sender(double budget) {
    return SenderSettings.builder(Scenario.GROUP).latency(LATENCY).repairBudget(budget);
  }

  private static Run live(SourceVideo source, Audience audience, double rate, double budget)
      throws IOException {
    EncoderSettings encoder =
        new EncoderSettings(rate, Recovery.AUTO, EncoderSettings.ANY_LAYERS, 1, LATENCY);
    SenderSettings sender = sender(budget).encodedRate(rate).build();
    LiveSimulation.Outcome outcome =
        new LiveSimulation(source, encoder, sender, audience.receivers, audience.network, 0)
            .run(SEED, share -> {});
    return new Run(outcome.stream().bytes(), outcome.result(), source);
  }

  /**
   * Encodes with the live encoder's preset and buffer, and a key frame every {@code gop} frames.
   */
  private static Run fixed(
      SourceVideo source, Audience audience, double rate, double budget, int gop, boolean sliced)
      throws IOException {
    // The source's folder goes when the source is closed.
    Path file = source.file().resolveSibling("fixed.ts");
    List<String> command = new ArrayList<>(Sources.words("ffmpeg -nostdin -y -v error -i"));
    command.add(source.file().toString());
    command.addAll(Sources.words(X264.formatted((long) rate, (long) rate / 2, gop)));
    command.addAll(Sources.words(sliced ? "-slice-max-size 1270" : ""));
    // As few tables as the live encoder sends.
    command.addAll(Sources.words("-pat_period 0.4 -sdt_period 1000"));
    command.add(file.toString());
    Shell.run(command, "it needs libx264");
    byte[] stream = Files.readAllBytes(file);
    Scenario scenario =
        new Scenario(Clip.of(stream), sender(budget).build(), audience.receivers, audience.network);
    return new Run(stream, Simulation.run(scenario, SEED, share -> {}), source);
  }

  /** Finds the run that fills the link, and prints what its receivers see once they conceal. */
  private void print(SourceVideo source, String name, double budget, RateSearch.AtRate<Run> runs)
      throws IOException, InterruptedException {
    double guess = 0.85 * linkRate / (1 + Math.min(0.25, budget));
    Run run = RateSearch.reaching(linkRate, guess, runs, Run::rate);
    SourceJudge judge = new SourceJudge(source, run.stream);
    double psnr = 0;
    double exact = 0;
    int longest = 0;
    for (ReceivedClip received : run.received) {
      PictureScore score =
          judge.judge(received.concealed(LATENCY, new Mending(Mending.MotionSources.ALL)));
      psnr += score.psnr() / run.received.size();
      exact += score.framesIntact() / run.received.size();
      longest = Math.max(longest, LiveExperiment.longestDamage(received));
    }
    spec.commandLine()
        .getOut()
        .printf(
            Locale.ROOT,
            "%s, budget %.0f%%: %.1f dB, %.0f%% exact, longest damage %.1f s, %.0f kbit/s%n",
            name,
            100 * budget,
            psnr,
            100 * exact,
            longest / source.format().frameRate(),
            run.rate / 1000);
  }
}
