package io.mendcast.simulator.picture;

import com.google.common.base.Splitter;
import com.google.common.io.MoreFiles;
import com.google.common.io.RecursiveDeleteOption;
import java.io.Closeable;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A stream's video as ffmpeg decodes it. The pixels stay on disk: they may run to gigabytes. */
final class Decoding implements Closeable {
  private static final long PTS_MASK = (1L << 33) - 1;

  /** A decoded frame: its place in the pixel file, its time in 90 kHz ticks, and its hash. */
  record Frame(int index, long pts, String hash) {}

  /** The size of a picture in 8-bit 4:2:0. */
  record Size(int width, int height) {
    int lumaBytes() {
      return width * height;
    }

    int bytes() {
      return lumaBytes() + 2 * ((width + 1) / 2) * ((height + 1) / 2);
    }

    String argument() {
      return width + "x" + height;
    }
  }

  private final Path folder;
  private final List<Frame> frames = new ArrayList<>();
  private Size size = new Size(0, 0);
  private Optional<String> complaint = Optional.empty();

  private Decoding(Path folder) {
    this.folder = folder;
    // For Ctrl-C, which skips close. The last one named goes first.
    folder.toFile().deleteOnExit();
    for (String name : List.of("log", "hashes", "pixels")) {
      folder.resolve(name).toFile().deleteOnExit();
    }
  }

  /** Decodes as much as ffmpeg can, which may be nothing, at the given size or the stream's own. */
  static Decoding of(Path stream, @Nullable Size size) throws IOException {
    Decoding decoding = new Decoding(Files.createTempDirectory("mendcast-judge"));
    try {
      decoding.complaint = Ffmpeg.run(decoding.folder, arguments(stream, size));
      decoding.readHashes();
      return decoding;
    } catch (IOException | RuntimeException e) {
      decoding.close();
      throw e;
    }
  }

  private static List<String> arguments(Path stream, @Nullable Size size) {
    // One thread, because concealment otherwise differs from run to run.
    List<String> arguments =
        new ArrayList<>(Ffmpeg.words("-max_error_rate 1 -copyts -threads 1 -f mpegts -i"));
    arguments.add("file:" + stream.toAbsolutePath());
    String everyFrame =
        "-map 0:v:0 -fps_mode passthrough -enc_time_base 1/90000"
            + (size == null ? "" : " -s " + size.argument());
    arguments.addAll(Ffmpeg.words(everyFrame + " -f framehash -hash murmur3 hashes"));
    arguments.addAll(Ffmpeg.words(everyFrame + " -pix_fmt yuv420p -f rawvideo pixels"));
    return arguments;
  }

  private void readHashes() throws IOException {
    Path hashes = folder.resolve("hashes");
    if (!Files.exists(hashes)) {
      return;
    }
    for (String line : Files.readAllLines(hashes)) {
      if (line.startsWith("#dimensions")) {
        List<String> fields = Splitter.onPattern("[ x]").splitToList(line);
        size = new Size(Integer.parseInt(fields.get(2)), Integer.parseInt(fields.get(3)));
      } else if (!line.startsWith("#")) {
        // stream, dts, pts, duration, size, hash
        List<String> fields = Splitter.on(',').trimResults().splitToList(line);
        frames.add(
            new Frame(frames.size(), Long.parseLong(fields.get(2)) & PTS_MASK, fields.get(5)));
      }
    }
    if (!frames.isEmpty()
        && Files.size(folder.resolve("pixels")) < (long) frames.size() * size.bytes()) {
      throw new IOException(
          "ffmpeg could not write its frames to " + folder + "; free some space there");
    }
  }

  List<Frame> frames() {
    return frames;
  }

  Size size() {
    return size;
  }

  Optional<String> complaint() {
    return complaint;
  }

  byte[] pixels(Frame frame) throws IOException {
    try (RandomAccessFile file = new RandomAccessFile(folder.resolve("pixels").toFile(), "r")) {
      byte[] pixels = new byte[size.bytes()];
      file.seek((long) frame.index() * pixels.length);
      file.readFully(pixels);
      return pixels;
    }
  }

  /** Compresses a picture, in this decoding's scratch folder. */
  byte[] jpeg(byte[] pixels, Size of) throws IOException {
    Files.write(folder.resolve("still"), pixels);
    String input = "-f rawvideo -pix_fmt yuv420p -s " + of.argument() + " -i still";
    Optional<String> failure =
        Ffmpeg.run(folder, Ffmpeg.words(input + " -vf scale='min(640,iw)':-2 -q:v 3 still.jpg"));
    if (failure.isPresent()) {
      throw new IOException("ffmpeg could not write a JPEG: " + failure.get());
    }
    return Files.readAllBytes(folder.resolve("still.jpg"));
  }

  @Override
  public void close() throws IOException {
    MoreFiles.deleteRecursively(folder, RecursiveDeleteOption.ALLOW_INSECURE);
  }
}
