package io.mendcast.benchmarks.encode;

import io.mendcast.encoder.settings.EncoderSettings;
import io.mendcast.encoder.settings.Recovery;
import io.mendcast.encoder.settings.VideoCodec;
import io.mendcast.simulator.picture.SourceVideo;
import java.io.IOException;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** The methods of Maung and Selnes beside their own controls, each in a {@link RefreshRun}. */
@Command(name = "refresh", description = "Compare HEVC's refreshes as their papers do.")
@SuppressWarnings("NullAway.Init") // picocli fills in the spec.
final class RefreshCommand implements Callable<Integer> {
  /** Maung's frames are in three layers. One of his controls has a key frame every second. */
  private enum Method {
    MOVING_REGION(Recovery.MOVING_REGION, 3, 3600),
    RPS(Recovery.RPS_NACK, 3, 3600),
    RPS_WITH_KEY_FRAMES(Recovery.RPS_NACK, 3, 1),
    INTRA_REFRESH(Recovery.INTRA_REFRESH, 1, 3600),
    IPLR(Recovery.IPLR, 1, 3600);

    private final Recovery recovery;
    private final int layers;
    private final int keySeconds;

    Method(Recovery recovery, int layers, int keySeconds) {
      this.recovery = recovery;
      this.layers = layers;
      this.keySeconds = keySeconds;
    }

    EncoderSettings settings(double bitrate) {
      return new EncoderSettings(
          VideoCodec.HEVC,
          bitrate,
          recovery,
          layers,
          1,
          EncodeCommand.LATENCY,
          false,
          Duration.ofSeconds(keySeconds));
    }
  }

  @Spec private CommandSpec spec;
  @Mixin private final Sources sources = new Sources();

  @Option(names = "--method", split = ",", description = "Default: ${DEFAULT-VALUE}.")
  private List<Method> methods = new ArrayList<>(List.of(Method.values()));

  @Option(names = "--clip", description = "Default: ${DEFAULT-VALUE}.")
  private String clip = "foreman";

  @Option(names = "--bitrate", description = "In bit/s. Default: ${DEFAULT-VALUE}.")
  private double bitrate = 4e5;

  @Option(
      names = "--loss",
      split = ",",
      description = "Of slices, in %%. Default: ${DEFAULT-VALUE}.")
  private List<Double> losses = new ArrayList<>(List.of(0.0, 3.0, 5.0, 10.0));

  @Option(names = "--seed", description = "Default: ${DEFAULT-VALUE}.")
  private long seed = 1;

  @Override
  public Integer call() throws IOException {
    PrintWriter out = spec.commandLine().getOut();
    out.println("method               loss  Y-PSNR  kbit/s  key frames  after a report  intra");
    try (SourceVideo source = sources.open(clip)) {
      for (double loss : losses) {
        for (Method method : methods) {
          RefreshRun.Result result =
              new RefreshRun(loss / 100, seed).run(source, method.settings(bitrate));
          out.printf(
              "%-20s %3.0f%% %7.2f %7.1f %11d %15d %6s%n",
              method,
              loss,
              result.psnr(),
              result.bitrate() / 1000,
              result.keyFrames(),
              result.refreshes(),
              method.recovery.refreshesBlocks() ? Math.round(100 * result.intraShare()) + "%" : "");
        }
      }
    }
    return 0;
  }
}
