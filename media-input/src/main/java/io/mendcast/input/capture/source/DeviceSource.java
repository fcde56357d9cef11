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
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A screen or a camera of this host. Once it has worked, it is opened again whenever it stops or
 * changes.
 */
public final class DeviceSource implements PictureSource {
  private static final Logger LOG = LoggerFactory.getLogger(DeviceSource.class);

  /** How often xrandr is asked for the size of a screen. */
  private static final Duration QUICK_LOOK = Duration.ofSeconds(1);

  /** How often ffmpeg is asked where there is no xrandr. That takes a tenth of a second of CPU. */
  private static final Duration SLOW_LOOK = Duration.ofSeconds(5);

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
  private volatile @Nullable ScreenWatch screen;
  private @Nullable PictureWatch pictures;
  private volatile @Nullable FfmpegRun run;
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
    if (wanted.screen()) {
      watchScreen();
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
    FfmpegRun last = run;
    if (last != null) {
      handleFailure(last.stopped());
    }
    PictureWatch watch = pictures != null ? pictures : new PictureWatch(name(), conversion);
    pictures = watch;
    SourceFormat expected = watch.current();
    FfmpegInput input = new FfmpegInput((failed ? findAgain() : device).ways().get(way), "");
    FfmpegRun next =
        ffmpeg.start(
            sound == null ? input : withClock(input),
            conversion.arguments("0:v:0", expected, null, Duration.ZERO),
            watch::handleLine);
    watch.whenOutgrown(expected, next::close);
    next.limitSilence(SILENCE);
    run = next;
    return next;
  }

  /** A run that has ended because the picture has changed is followed by the next at once. */
  @Override
  public void handleFailure(IOException cause) throws InterruptedException {
    run = null;
    failed = true;
    ScreenWatch watch = screen;
    boolean moved = watch != null && watch.pollChange();
    boolean outgrown = pictures != null && pictures.pollOutgrown();
    if (!moved && !outgrown) {
      Retry.after(cause, ffmpeg);
    }
  }

  @Override
  public void close() {
    ffmpeg.close();
    ScreenWatch watch = screen;
    if (watch != null) {
      watch.close();
    }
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
    List<String> reasons = new ArrayList<>();
    for (way = 0; way < device.ways().size(); way++) {
      FfmpegInput input = new FfmpegInput(device.ways().get(way), "");
      try (FfmpegRun probe = startProbe(input)) {
        Optional<SourceFormat> format = SourceFormat.probedBy(probe);
        if (format.isPresent()) {
          return format.get();
        }
        reasons.add(probe.reason());
      }
    }
    throw device.failure(ffmpeg, reasons);
  }

  private FfmpegRun startProbe(FfmpegInput input) throws IOException {
    FfmpegRun probe = ffmpeg.start(input, SourceFormat.probeArguments("0:v:0", 1));
    probe.limitSilence(SILENCE);
    return probe;
  }

  private void watchScreen() {
    boolean quick = areaByXrandr().isPresent();
    ScreenWatch watch =
        quick
            ? new ScreenWatch(this::areaByXrandr, QUICK_LOOK)
            : new ScreenWatch(this::areaByFfmpeg, SLOW_LOOK);
    screen = watch;
    watch.start(this::endRun);
  }

  private Optional<String> areaByXrandr() {
    return device.display().flatMap(display -> Monitor.area(display, settings.monitor()));
  }

  private Optional<String> areaByFfmpeg() {
    try (FfmpegRun probe = startProbe(new FfmpegInput(device.ways().get(way), ""))) {
      return SourceFormat.probedBy(probe).map(format -> format.width() + "x" + format.height());
    } catch (IOException | Failure e) {
      LOG.debug("could not learn the size of {}", name(), e);
      return Optional.empty();
    }
  }

  private void endRun() {
    FfmpegRun present = run;
    if (present != null) {
      present.close();
    }
  }

  /** Left to itself, each ffmpeg would count from its own first frame. */
  private FfmpegInput withClock(FfmpegInput input) {
    return input.with("-copyts", "-itsoffset", String.valueOf(-origin.getEpochSecond()));
  }
}
