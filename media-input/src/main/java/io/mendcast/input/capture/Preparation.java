package io.mendcast.input.capture;

import com.google.common.base.Throwables;
import io.mendcast.encoder.hevc.FirstStage;
import io.mendcast.encoder.settings.EncoderUnavailableException;
import io.mendcast.encoder.settings.PictureFormat;
import io.mendcast.encoder.x265.X265Library;
import io.mendcast.input.capture.prepared.Fingerprint;
import io.mendcast.input.capture.prepared.PreparedFile;
import io.mendcast.input.capture.prepared.PreparedHeader;
import io.mendcast.input.capture.prepared.PreparedWriter;
import io.mendcast.input.capture.source.Conversion;
import io.mendcast.input.capture.source.PictureSource;
import io.mendcast.input.capture.source.Recordings;
import io.mendcast.input.capture.source.SourceFormat;
import io.mendcast.input.ffmpeg.FfmpegRun;
import io.mendcast.text.Failure;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.function.DoubleConsumer;

/** Makes a prepared recording of a file, from the very pictures that a sender will get of it. */
public final class Preparation {
  /**
   * About what is left of a stream after its sound and headers. The search hardly depends on it.
   */
  private static final double VIDEO_SHARE = 0.9;

  private static final int PICTURES_AHEAD = 3;
  private static final long POLL_NANOS = 1_000_000_000;

  private Preparation() {}

  /** Returns how many pictures it has searched. It tells {@code progress} the share done. */
  public static int run(Path input, Path output, double bitrate, DoubleConsumer progress)
      throws IOException, InterruptedException {
    check(input, output);
    try (PictureSource source = Recordings.open(input, false)) {
      if (source == null) {
        throw Failure.usage(input + " is not a recording; send a live input with --encode hevc");
      }
      SourceFormat found = source.probe();
      Conversion conversion = new Conversion(found, bitrate);
      PictureFormat format = conversion.format();
      double expected = Recordings.countPictures(input) * format.frameRate() / found.frameRate();
      int threads = Runtime.getRuntime().availableProcessors();
      try (FirstStage search = new FirstStage(format, VIDEO_SHARE * bitrate, threads);
          PreparedWriter writer =
              new PreparedWriter(output, header(input, output, format, bitrate))) {
        searchAll(source, conversion, search, writer, done -> progress.accept(done / expected));
        writer.finish();
        return writer.pictures();
      }
    } catch (EncoderUnavailableException e) {
      throw Failure.usage(String.valueOf(e.getMessage()));
    }
  }

  private static void check(Path input, Path output) throws InterruptedException {
    Failure.requireReadable(input);
    if (PreparedFile.isOne(input)) {
      throw Failure.usage(input + " is prepared already; name the recording that it was made of");
    }
    Failure.requireWritable("prepare", output);
    if (Files.exists(output) && !PreparedFile.isOne(output) && !isEmptyFile(output)) {
      throw Failure.usage(output + " exists, and is not a prepared recording; name another file");
    }
    LibraryProof.requireX265("prepare");
  }

  private static boolean isEmptyFile(Path path) {
    return Files.isRegularFile(path) && path.toFile().length() == 0;
  }

  private static PreparedHeader header(
      Path input, Path output, PictureFormat format, double bitrate) throws IOException {
    Path source = input.toRealPath();
    Path folder = output.toAbsolutePath().resolveSibling(".").toRealPath();
    // On Windows, no relative path leads to another drive.
    boolean sameRoot = Objects.equals(folder.getRoot(), source.getRoot());
    String relative = (sameRoot ? folder.relativize(source) : source).toString();
    return new PreparedHeader(
        X265Library.BUILD, format, bitrate, Fingerprint.of(source), relative, source.toString());
  }

  private static void searchAll(
      PictureSource source,
      Conversion conversion,
      FirstStage search,
      PreparedWriter writer,
      DoubleConsumer pictures)
      throws IOException, InterruptedException {
    MomentQueue queue = new MomentQueue(PICTURES_AHEAD, conversion.format().bytes());
    FutureTask<Boolean> capture =
        new FutureTask<>(
            () -> {
              try {
                new Capture(source, conversion, queue).readToEnd();
                return true;
              } finally {
                queue.end();
              }
            });
    FfmpegRun.startThread(capture, "capture");
    try {
      while (!queue.isOver()) {
        Moment moment = queue.poll(POLL_NANOS);
        ByteBuffer picture = moment == null ? null : moment.picture();
        if (moment != null && picture != null) {
          writer.add(search.search(picture, moment.first()));
          queue.recycle(picture);
          pictures.accept(writer.pictures());
        }
      }
      capture.get();
    } catch (ExecutionException e) {
      Throwable cause = Objects.requireNonNullElse(e.getCause(), e);
      Throwables.throwIfInstanceOf(cause, IOException.class);
      Throwables.throwIfUnchecked(cause);
      throw new IOException(cause);
    } finally {
      capture.cancel(true);
    }
    if (writer.pictures() == 0) {
      throw Failure.usage("ffmpeg finds no picture in " + source.name() + "; check the file");
    }
  }
}
