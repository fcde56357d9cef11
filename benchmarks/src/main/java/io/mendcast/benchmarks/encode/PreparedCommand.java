package io.mendcast.benchmarks.encode;

import io.mendcast.encoder.settings.EncoderSettings;
import io.mendcast.encoder.settings.Recovery;
import io.mendcast.encoder.settings.VideoCodec;
import io.mendcast.protocol.steering.DamageNews;
import io.mendcast.protocol.steering.Guidance;
import io.mendcast.protocol.steering.RateAdvice;
import io.mendcast.simulator.picture.SourceJudge;
import io.mendcast.simulator.picture.SourceVideo;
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

/** A prepared recording against the same settings live. The two take turns at each picture. */
@Command(name = "prepared", description = "Time HEVC from a prepared recording, and live.")
@SuppressWarnings("NullAway.Init") // picocli fills in the spec.
final class PreparedCommand implements Callable<Integer> {
  private static final Guidance NO_LOSS =
      new Guidance(RateAdvice.UNLIMITED, new DamageNews(true, List.of(), 0, 1, 0, 1), 0);

  @Spec private CommandSpec spec;
  @Mixin private final Sources sources = new Sources();

  @Option(names = "--clip", split = ",", description = "Default: ${DEFAULT-VALUE}.")
  private List<String> clips = new ArrayList<>(List.of("foreman", "soccer", "bus"));

  @Option(names = "--bitrate", description = "To prepare for, in bit/s. Default: ${DEFAULT-VALUE}.")
  private double bitrate = 1e6;

  @Override
  public Integer call() throws IOException, InterruptedException {
    EncoderSettings settings =
        new EncoderSettings(
            VideoCodec.HEVC, bitrate, Recovery.AUTO, 1, 1, EncodeCommand.LATENCY, false);
    print("| Clip | Live | Prepared | Times as fast | Loses | Stored a frame |");
    for (String clip : clips) {
      try (SourceVideo source = sources.open(clip)) {
        Path file = HevcRun.prepare(source, bitrate);
        if (clip.equals(clips.get(0))) {
          warmUp(source, settings, file);
        }
        compare(clip, source, settings, file);
      }
    }
    return 0;
  }

  /** Java compiles the code during its first seconds, which says nothing of a long recording. */
  private static void warmUp(SourceVideo source, EncoderSettings settings, Path file)
      throws IOException {
    try (HevcRun run = new HevcRun(source, settings, file)) {
      for (int frame = 0; frame < source.frames(); frame++) {
        run.next(NO_LOSS);
      }
    }
  }

  private void compare(String clip, SourceVideo source, EncoderSettings settings, Path file)
      throws IOException {
    try (HevcRun live = new HevcRun(source, settings, null);
        HevcRun prepared = new HevcRun(source, settings, file)) {
      for (int frame = 0; frame < source.frames(); frame++) {
        live.next(NO_LOSS);
        prepared.next(NO_LOSS);
      }
      double livePsnr = psnr(source, live);
      double preparedPsnr = psnr(source, prepared);
      print(
          String.format(
              Locale.ROOT,
              "| %s | %s | %s | %.2f | %.2f dB | %.1f kB |",
              clip,
              cell(source, live, livePsnr),
              cell(source, prepared, preparedPsnr),
              (double) live.nanos() / (double) prepared.nanos(),
              livePsnr - preparedPsnr,
              (double) Files.size(file) / 1000 / source.frames()));
    }
  }

  private static double psnr(SourceVideo source, HevcRun run) throws IOException {
    return new SourceJudge(source, run.stream()).judge(run.stream()).psnr();
  }

  private static String cell(SourceVideo source, HevcRun run, double psnr) {
    return String.format(
        Locale.ROOT,
        "%s, %.1f ms, %.2f dB, %.0fk",
        run.preset(),
        (double) run.nanos() / 1e6 / source.frames(),
        psnr,
        run.stream().length * 8.0 / 1000 / source.seconds());
  }

  private void print(String line) {
    spec.commandLine().getOut().println(line);
  }
}
