package io.mendcast.input.capture.source;

import io.mendcast.input.ffmpeg.Ffmpeg;
import io.mendcast.input.ffmpeg.FfmpegInput;
import io.mendcast.input.ffmpeg.FfmpegRun;
import java.io.Closeable;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;

/**
 * A microphone or the like, beside a screen or a camera. It has an ffmpeg of its own, so the
 * pictures neither wait for it nor stop with it.
 */
public final class SoundSource implements Closeable {
  /** A device that gives nothing for this long is taken for gone. One may take 2 s to wake. */
  private static final Duration SILENCE = Duration.ofSeconds(5);

  private final Device device;
  private final UnaryOperator<FfmpegInput> withClock;
  private final Ffmpeg ffmpeg;
  private FfmpegInput input = FfmpegInput.none();

  /** {@code withClock} gives an input the times that the pictures have. */
  SoundSource(Device device, UnaryOperator<FfmpegInput> withClock) {
    this.device = device;
    this.withClock = withClock;
    ffmpeg = Ffmpeg.forEncoding(device.name());
  }

  /** Returns what to call it in messages. */
  public String name() {
    return device.name();
  }

  /** Finds the way to open the device, or fails with why none works. */
  void probe() throws IOException {
    List<String> reasons = new ArrayList<>();
    for (List<String> way : device.ways()) {
      input = new FfmpegInput(way, "");
      try (FfmpegRun run =
          ffmpeg.start(input, List.of("-f", "s16le", "-flush_packets", "1", "pipe:1"))) {
        run.limitSilence(SILENCE);
        if (run.hasOutput()) {
          return;
        }
        reasons.add(run.reason());
      }
    }
    throw device.failure(ffmpeg, reasons);
  }

  /** Starts a run of ffmpeg, which writes AAC in NUT, by the clock of the pictures. */
  public FfmpegRun nextRun(Conversion conversion) throws IOException {
    FfmpegRun run = ffmpeg.start(withClock.apply(input), conversion.soundArguments());
    run.limitSilence(SILENCE);
    return run;
  }

  @Override
  public void close() {
    ffmpeg.close();
  }
}
