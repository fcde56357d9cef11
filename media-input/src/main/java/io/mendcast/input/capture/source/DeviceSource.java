package io.mendcast.input.capture.source;

import io.mendcast.input.ffmpeg.Ffmpeg;
import io.mendcast.input.ffmpeg.FfmpegInput;
import io.mendcast.input.ffmpeg.FfmpegRun;
import io.mendcast.text.Failure;
import io.mendcast.transport.endpoint.Endpoint;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/** A screen or a camera of this host. Once it has worked, it is opened again whenever it stops. */
public final class DeviceSource implements PictureSource {
  /** A device that gives no picture for this long is taken for gone. */
  private static final Duration SILENCE = Duration.ofSeconds(10);

  private final Device device;
  private final Ffmpeg ffmpeg;
  private FfmpegInput input = FfmpegInput.none();
  private boolean running;

  /** Fails if the host plainly has no such device. It opens nothing. */
  public DeviceSource(Endpoint.Device wanted) {
    device = Device.of(wanted, System.getProperty("os.name", ""), System.getenv());
    ffmpeg = Ffmpeg.forEncoding(device.name());
  }

  @Override
  public String name() {
    return device.name();
  }

  @Override
  public Pace pace() {
    return Pace.LIVE;
  }

  @Override
  public SourceFormat probe() throws IOException {
    String reason = "";
    for (List<String> way : device.ways()) {
      input = new FfmpegInput(way, "");
      try (FfmpegRun run = ffmpeg.start(input, SourceFormat.probeArguments("0:v:0", 1))) {
        run.limitSilence(SILENCE);
        Optional<SourceFormat> format = SourceFormat.probedBy(run);
        if (format.isPresent()) {
          return format.get().withSound(false);
        }
        reason = run.reason();
      }
    }
    throw Failure.usage(
        "ffmpeg cannot open %s (%s); %s".formatted(name(), reason, device.remedy()));
  }

  @Override
  public FfmpegRun nextRun(Conversion conversion) throws IOException, InterruptedException {
    if (running) {
      handleFailure(new IOException(name() + " has stopped"));
    }
    running = true;
    FfmpegRun run = ffmpeg.start(input, conversion.arguments("0:v:0", null, Duration.ZERO));
    run.limitSilence(SILENCE);
    return run;
  }

  @Override
  public void handleFailure(IOException cause) throws InterruptedException {
    running = false;
    Retry.after(cause, ffmpeg);
  }

  @Override
  public void close() {
    ffmpeg.close();
  }
}
