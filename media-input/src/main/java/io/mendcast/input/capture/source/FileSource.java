package io.mendcast.input.capture.source;

import io.mendcast.input.ffmpeg.Ffmpeg;
import io.mendcast.input.ffmpeg.FfmpegInput;
import io.mendcast.input.ffmpeg.FfmpegRun;
import io.mendcast.input.ffmpeg.FfmpegVersion;
import io.mendcast.input.ffmpeg.FileArgument;
import io.mendcast.input.ffmpeg.ListedTrack;
import io.mendcast.input.ffmpeg.Recording;
import io.mendcast.input.ffmpeg.TryAgainException;
import io.mendcast.text.Failure;
import io.mendcast.text.FileNames;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A file that is not MPEG-TS, which ffmpeg reads itself. */
public final class FileSource implements PictureSource {
  /**
   * The formats whose clock cannot jump. ffmpeg opens these twice, for the picture and for the
   * sound, so that no raw pictures pile up while it looks for sound that is stored far away.
   */
  private static final String STEADY = "Input #0, (mov|matroska|flv|avi|asf|mxf|nut),";

  private static final Duration SKEW_OF_TWO_READERS = Duration.ofMillis(300);

  private static final String FIRST_PICTURE = "V:0";

  private final Path path;
  private final FileArgument file;
  private final Ffmpeg ffmpeg;
  private final boolean loop;
  private String picture = FIRST_PICTURE;
  private String sound = "a:0";
  private boolean steady;
  private boolean parallel;
  private boolean played;

  public FileSource(Path path, boolean loop) throws IOException {
    this.path = path;
    this.loop = loop;
    file = FileArgument.of(path);
    ffmpeg = Ffmpeg.forEncoding(FileNames.shown(path));
  }

  @Override
  public String name() {
    return ffmpeg.name();
  }

  @Override
  public Pace pace() {
    return Pace.RECORDING;
  }

  @Override
  public SourceFormat probe() throws IOException {
    List<String> output = SourceFormat.probeArguments("0:" + picture, SourceFormat.SOME_PICTURES);
    try (FfmpegRun run = ffmpeg.start(input(), output)) {
      Optional<SourceFormat> format = SourceFormat.probedBy(run);
      List<ListedTrack> tracks = ListedTrack.allIn(run.log());
      Optional<ListedTrack> main =
          ListedTrack.mainOf(tracks.stream().filter(ListedTrack::isPicture));
      if (picture.equals(FIRST_PICTURE)
          && main.isPresent()
          && !main.equals(tracks.stream().filter(ListedTrack::isPicture).findFirst())) {
        picture = String.valueOf(main.get().index());
        return probe();
      }
      if (format.isPresent()) {
        main.ifPresent(found -> chooseSound(found, tracks));
        parallel = FfmpegVersion.require(run.log()).convertsTracksInParallel();
        steady = run.log().has(STEADY);
        return format.get();
      }
      if (run.brokeDown()) {
        throw run.failure();
      }
      if (run.log().has("matches no streams")) {
        throw Failure.usage(
            name() + " has no picture to encode; give it to send as it is, without --encode");
      }
      Recording.refuseIfText(path);
      throw Failure.usage("ffmpeg finds no picture in %s: %s".formatted(name(), run.reason()));
    }
  }

  @Override
  public @Nullable FfmpegRun nextRun(Conversion conversion) throws IOException {
    if (played && !loop) {
      return null;
    }
    played = true;
    boolean twice = steady && conversion.hasSound();
    Duration skew = twice ? SKEW_OF_TWO_READERS : TsSource.SKEW;
    return ffmpeg.start(
        twice ? input().and(input()) : input(),
        conversion.arguments(
            "0:" + picture,
            conversion.source(),
            conversion.hasSound() ? (twice ? "1:" : "0:") + sound : null,
            parallel ? conversion.widened(skew) : skew),
        new PictureWatch(name(), conversion)::handleLine);
  }

  @Override
  public void handleFailure(IOException cause) throws IOException, InterruptedException {
    if (!loop || !(cause instanceof TryAgainException)) {
      throw cause;
    }
    Retry.after(cause, ffmpeg);
  }

  @Override
  public void close() {
    ffmpeg.close();
    file.close();
  }

  private void chooseSound(ListedTrack mainPicture, List<ListedTrack> tracks) {
    Optional<ListedTrack> main = ListedTrack.mainOf(tracks.stream().filter(ListedTrack::isSound));
    sound = main.map(track -> String.valueOf(track.index())).orElse(sound);
    List<ListedTrack> taken = Stream.concat(Stream.of(mainPicture), main.stream()).toList();
    String leftOut = ListedTrack.names(tracks.stream().filter(track -> !taken.contains(track)));
    ffmpeg.tellTracks(TrackNames.sentence(ListedTrack.names(taken.stream()), "", leftOut));
  }

  private FfmpegInput input() {
    return FfmpegInput.file(file.text());
  }
}
