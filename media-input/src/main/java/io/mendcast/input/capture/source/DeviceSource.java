package io.mendcast.input.capture.source;

import static java.util.Objects.requireNonNullElse;

import io.mendcast.input.DeviceSettings;
import io.mendcast.input.ffmpeg.Ffmpeg;
import io.mendcast.input.ffmpeg.FfmpegInput;
import io.mendcast.input.ffmpeg.FfmpegRun;
import io.mendcast.text.Failure;
import io.mendcast.text.Platform;
import io.mendcast.transport.endpoint.Endpoint;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A screen or a camera of this host. Once it has worked, it is opened again whenever it stops. */
public final class DeviceSource implements PictureSource {
  /** A device that gives no picture for this long is taken for gone. */
  private static final Duration SILENCE = Duration.ofSeconds(10);

  private static final Platform.Family SYSTEM = Platform.current().family();

  /**
   * Times count from here. Those since 1970 would overflow in the resampler, and none may be
   * negative.
   */
  private final Instant origin = Instant.now().minus(Duration.ofDays(30));

  private final Endpoint.Device wanted;
  private final DeviceSettings settings;
  private final Device device;
  private final @Nullable SoundSource sound;
  private final Ffmpeg ffmpeg;
  private int way;
  private boolean running;
  private boolean failed;

  /** Fails if the host plainly has no such device. It opens nothing. */
  public DeviceSource(Endpoint.Device wanted, DeviceSettings settings) {
    this.wanted = wanted;
    this.settings = settings;
    device = find();
    sound =
        settings.sound() == null
            ? null
            : new SoundSource(Device.ofSound(settings.sound(), SYSTEM), this::withClock);
    ffmpeg = Ffmpeg.forEncoding(device.name());
  }

  @Override
  public String name() {
    return device.name();
  }

  @Override
  public Pace pace() {
    return Pace.DEVICE;
  }

  @Override
  public SourceFormat probe() throws IOException {
    SourceFormat format = probePicture().withSound(sound != null);
    if (sound != null) {
      sound.probe();
    }
    DeviceSettings.Size size = settings.size();
    format = size == null ? format : format.withSize(size.width(), size.height());
    // A screen is read as often as asked, while a camera takes the nearest rate that it has.
    return wanted.screen()
        ? format.withFrameRate(requireNonNullElse(settings.frameRate(), Device.FRAME_RATE))
        : format;
  }

  @Override
  public double maxFrameRate() {
    return settings.frameRate() == null ? Double.POSITIVE_INFINITY : settings.frameRate();
  }

  @Override
  public Optional<SoundSource> separateSound() {
    return Optional.ofNullable(sound);
  }

  @Override
  public FfmpegRun nextRun(Conversion conversion) throws IOException, InterruptedException {
    if (running) {
      handleFailure(new IOException(name() + " has stopped"));
    }
    running = true;
    FfmpegInput input = new FfmpegInput((failed ? findAgain() : device).ways().get(way), "");
    FfmpegRun run =
        ffmpeg.start(
            sound == null ? input : withClock(input),
            conversion.arguments("0:v:0", null, Duration.ZERO));
    run.limitSilence(SILENCE);
    return run;
  }

  @Override
  public void handleFailure(IOException cause) throws InterruptedException {
    running = false;
    failed = true;
    Retry.after(cause, ffmpeg);
  }

  @Override
  public void close() {
    ffmpeg.close();
    if (sound != null) {
      sound.close();
    }
  }

  private Device find() {
    return Device.of(wanted, settings, SYSTEM, System.getenv());
  }

  /** A monitor may have moved. */
  private Device findAgain() throws IOException {
    try {
      return find();
    } catch (Failure gone) {
      throw new IOException(gone.getMessage(), gone);
    }
  }

  private SourceFormat probePicture() throws IOException {
    String reason = "";
    for (way = 0; way < device.ways().size(); way++) {
      FfmpegInput input = new FfmpegInput(device.ways().get(way), "");
      try (FfmpegRun run = ffmpeg.start(input, SourceFormat.probeArguments("0:v:0", 1))) {
        run.limitSilence(SILENCE);
        Optional<SourceFormat> format = SourceFormat.probedBy(run);
        if (format.isPresent()) {
          return format.get();
        }
        reason = run.reason();
      }
    }
    throw device.failure(ffmpeg, reason);
  }

  /** Left to itself, each ffmpeg would count from its own first frame. */
  private FfmpegInput withClock(FfmpegInput input) {
    return input.with("-copyts", "-itsoffset", String.valueOf(-origin.getEpochSecond()));
  }
}
