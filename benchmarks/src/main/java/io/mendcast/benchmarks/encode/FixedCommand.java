package io.mendcast.benchmarks.encode;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.mendcast.benchmarks.lab.Shell;
import io.mendcast.benchmarks.lab.Toolchain;
import io.mendcast.encoder.settings.EncoderSettings;
import io.mendcast.encoder.settings.Recovery;
import io.mendcast.selection.loss.LossModel;
import io.mendcast.simulator.NetworkConditions;
import io.mendcast.simulator.picture.SourceVideo;
import io.mendcast.simulator.study.LossTrace;
import io.mendcast.simulator.study.RateSearch;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** The live encoder against fixed encodes of x264, at equal bytes on the link. */
@Command(name = "fixed", description = "Compare with fixed encodes, through Mendcast and NORM.")
@SuppressWarnings("NullAway.Init") // picocli fills in the spec.
final class FixedCommand implements Callable<Integer> {
  private static final String X264 =
      "-c:v libx264 -threads 1 -preset veryfast -tune psnr,zerolatency -g 30 -b:v %d -maxrate %1$d -bufsize %d";

  @Spec private CommandSpec spec;
  @Mixin private final Sources sources = new Sources();

  @Option(names = "--clip", description = "Default: ${DEFAULT-VALUE}.")
  private String clip = "lecture";

  @Option(names = "--link", description = "In bit/s. Default: ${DEFAULT-VALUE}.")
  private double linkRate = 5e5;

  @Option(names = "--room", description = "Such as dbm0_6-5. Default: 8 receivers at 5%% loss.")
  private String room = "";

  @Option(names = "--budget", split = ",", description = "Shares. Default: ${DEFAULT-VALUE}.")
  private List<Double> budgets = List.of(0.12, 0.25, 0.5);

  @Option(names = "--tool", split = ",", description = "Default: ${DEFAULT-VALUE}.")
  private List<String> tools = List.of("live", "mendcast", "norm");

  @Override
  public Integer call() throws IOException, InterruptedException {
    Audience audience = audience();
    try (SourceVideo source = sources.open(clip);
        Toolchain toolchain = Toolchain.open(sources.checkout())) {
      for (double budget : budgets) {
        double guess = 0.85 * linkRate / (1 + Math.min(0.25, budget));
        if (tools.contains("live")) {
          print(
              source,
              "live, budget " + budget,
              guess,
              rate -> live(source, audience, rate, budget));
        }
        for (boolean sliced :
            tools.contains("mendcast") ? List.of(false, true) : List.<Boolean>of()) {
          print(
              source,
              "fixed through Mendcast, budget " + budget + (sliced ? ", sliced" : ""),
              guess,
              rate ->
                  audience.throughMendcast(
                      fixed(source, rate, sliced, toolchain),
                      source.seconds(),
                      Audience.sender().repairBudget(budget)));
        }
      }
      if (tools.contains("norm")) {
        print(
            source,
            "fixed through NORM",
            0.7 * linkRate,
            rate ->
                audience.throughNorm(
                    fixed(source, rate, false, toolchain), source.seconds(), toolchain));
      }
    }
    return 0;
  }

  private Audience audience() throws IOException {
    if (room.isEmpty()) {
      return new Audience(8, NetworkConditions.Loss.of(LossModel.independent(0.05)));
    }
    List<String> lines = Files.readAllLines(sources.room(room), ISO_8859_1);
    long receivers = lines.stream().filter(line -> line.matches("[01].*")).count();
    return new Audience((int) receivers, LossTrace.parse(lines));
  }

  private static Viewing.Run live(SourceVideo source, Audience audience, double rate, double budget)
      throws IOException {
    return audience.live(
        source,
        new EncoderSettings(rate, Recovery.AUTO, EncoderSettings.ANY_LAYERS, 1, Audience.LATENCY),
        Audience.sender().repairBudget(budget));
  }

  /** Encodes with the live encoder's preset and buffer, and a key frame each second. */
  private static byte[] fixed(SourceVideo source, double rate, boolean sliced, Toolchain toolchain)
      throws IOException {
    Path stream = toolchain.folder().resolve("fixed.ts");
    List<String> command = new ArrayList<>(Sources.words("ffmpeg -nostdin -y -v error -i"));
    command.add(source.file().toString());
    command.addAll(Sources.words(X264.formatted((long) rate, (long) rate / 2)));
    command.addAll(Sources.words(sliced ? "-slice-max-size 1270" : ""));
    // As few tables as the live encoder sends.
    command.addAll(Sources.words("-pat_period 0.4 -sdt_period 1000"));
    command.add(stream.toString());
    Shell.run(command, "it needs libx264");
    return Files.readAllBytes(stream);
  }

  private void print(
      SourceVideo source, String name, double guess, RateSearch.AtRate<Viewing.Run> runs)
      throws IOException, InterruptedException {
    Viewing viewing = Viewing.atRate(source, linkRate, guess, runs);
    spec.commandLine().getOut().printf("| %s | %s | %s | %s |%n", clip, room, name, viewing.cell());
  }
}
