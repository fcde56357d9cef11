package io.mendcast.runtime.recording;

import io.mendcast.input.ffmpeg.Ffmpeg;
import io.mendcast.input.ffmpeg.FfmpegInput;
import io.mendcast.input.ffmpeg.FfmpegRun;
import io.mendcast.input.ffmpeg.FileArgument;
import io.mendcast.text.Failure;
import io.mendcast.text.LocalFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A run of ffmpeg that copies frames into an MP4 file. It writes fragments by time and not by key
 * frame, so that the file plays up to its last second whenever the writing stops. At an orderly end
 * it becomes an ordinary MP4, which editors and more sites accept.
 */
final class Mp4File implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Mp4File.class);

  /** It only needs the first picture, but that may be whole for ffmpeg only when the next comes. */
  private static final long ANALYSIS_MICROS = 3_600_000_000L;

  private static final String FRAGMENTS =
      "-copyts -map 0 -c copy -bsf:a aac_adtstoasc -flush_packets 1 -frag_duration 500000"
          + " -movflags +empty_moov+delay_moov+default_base_moof";

  /**
   * A fragment states how long its last frame lasts, which ffmpeg guesses unless it has the next.
   * From version 5.1 on, the frame alone can wait for that. Before, the sound waits too, for 10 s.
   * The very last frame lasts a second at most.
   */
  private static final String TRUE_DURATIONS =
      " -bsf:v"
          + " setts=pts=PTS:dts=DTS:duration=if(gt(NEXT_DTS\\,DTS)\\,NEXT_DTS-DTS\\,min(DURATION\\,90000))";

  private static final String NO_WAITING = " -max_interleave_delta 500000";

  /** A signal gives the whole process 45 s to end. */
  private static final Duration REWRITE_LIMIT = Duration.ofSeconds(30);

  /** A signal has made ffmpeg end the file before its time. */
  static final class Signalled extends IOException {
    private static final long serialVersionUID = 1;

    Signalled(String message) {
      super(message);
    }
  }

  private final RecordingName name;
  private final @Nullable String videoCodec;
  private final Ffmpeg ffmpeg;
  private final boolean timesFrames;
  private final FileArgument argument;
  private final MuxerInput input;
  private final FfmpegRun run;
  private @Nullable IOException failure;

  /** Without a codec, the file has only sound. */
  Mp4File(RecordingName name, @Nullable String videoCodec, Ffmpeg ffmpeg) throws IOException {
    this.name = name;
    this.videoCodec = videoCodec;
    this.ffmpeg = ffmpeg;
    input = new MuxerInput(videoCodec);
    timesFrames = videoCodec != null && ffmpeg.requireInstalled().isAtLeast(5, 1);
    argument = FileArgument.of(name.path());
    run =
        ffmpeg.start(
            FfmpegInput.tsFromCaller(ANALYSIS_MICROS),
            output(timesFrames ? FRAGMENTS + TRUE_DURATIONS + NO_WAITING : FRAGMENTS, argument));
  }

  @Nullable String videoCodec() {
    return videoCodec;
  }

  synchronized void writeVideo(byte[] payload, long pts, long dts) throws IOException {
    write(input.video(payload, pts, dts));
  }

  /** Writes video that has no time of its own. */
  synchronized void writeMoreVideo(byte[] payload) throws IOException {
    write(input.moreVideo(payload));
  }

  synchronized void writeSound(byte[] frame, long time) throws IOException {
    write(input.sound(frame, time));
  }

  /** Fails if a write has, on any thread. */
  synchronized void throwIfFailed() throws IOException {
    if (failure != null) {
      throw failure;
    }
  }

  /** Returns when ffmpeg has written the last fragment. */
  synchronized void end() throws IOException {
    run.endInput();
    if (run.complaint().isPresent() || isOutOfSpace()) {
      throw explainEnd();
    }
  }

  /** Rewrites a file that has ended as an ordinary MP4. If that fails, it stays as it is. */
  void finish(boolean withSound) throws IOException {
    if (Files.size(name.path()) == 0) {
      LOG.warn("nothing was recorded in {}: the stream was too short", name);
      return;
    }
    Optional<String> obstacle;
    try {
      obstacle = rewrite(withSound || videoCodec == null);
    } catch (IOException e) {
      obstacle = Optional.of(Failure.describe(e));
    }
    if (obstacle.isPresent()) {
      LOG.warn(
          "{} is whole, but stays in fragments, which some editors refuse: {}",
          name,
          obstacle.get());
    } else {
      LOG.info("recorded {}", name);
    }
  }

  @Override
  public void close() {
    run.close();
    argument.close();
  }

  private void write(byte[] packets) throws IOException {
    throwIfFailed();
    try {
      run.stdin().write(packets);
      run.stdin().flush();
    } catch (IOException e) {
      failure = explainEnd();
      throw failure;
    }
  }

  /** Some versions exit with 0 after they could not write the end. */
  private boolean isOutOfSpace() throws IOException {
    return run.reason().matches("(?s).*(No space left|quota exceeded).*");
  }

  private IOException explainEnd() throws IOException {
    String words = "the recording " + name + " has stopped, and keeps what it has so far: ";
    if (run.wasSignalled()) {
      return new Signalled(words + "its ffmpeg was told to end");
    }
    return new IOException(
        words + (isOutOfSpace() ? "the disk is full" : "ffmpeg says: " + run.reason()));
  }

  /** Returns what kept it from being rewritten, if anything did. */
  private Optional<String> rewrite(boolean withSound) throws IOException {
    Path path = name.path().toRealPath();
    if (Files.getFileStore(path).getUsableSpace() < Files.size(path) * 1.1) {
      return Optional.of("the disk has no room for a copy");
    }
    // A folder of its own lets the copy have the usual permissions, and a name that is free.
    Path folder = Files.createTempDirectory(path.resolveSibling("."), ".mendcast");
    Path copy = Files.createFile(folder.resolve("copy.mp4"));
    String options = (withSound ? "-map 0" : "-map 0:v") + " -c copy -movflags +faststart";
    options += timesFrames ? TRUE_DURATIONS : "";
    try (FileArgument to = FileArgument.of(copy);
        FfmpegRun copying = ffmpeg.start(FfmpegInput.file(argument.text()), output(options, to))) {
      if (!copying.endsWithin(REWRITE_LIMIT)) {
        return Optional.of("copying it takes over " + REWRITE_LIMIT.toSeconds() + " s");
      }
      if (copying.complaint().isPresent() || copying.log().has("Error writing|No space left")) {
        return Optional.of(copying.reason());
      }
      name.lock().close();
      LocalFiles.replace(copy, path);
      return Optional.empty();
    } finally {
      Files.deleteIfExists(copy);
      Files.delete(folder);
    }
  }

  private static List<String> output(String options, FileArgument file) {
    List<String> all = new ArrayList<>(List.of(options.split(" ", -1)));
    all.addAll(List.of("-f", "mp4", "-y", "file:" + file.text()));
    return all;
  }
}
