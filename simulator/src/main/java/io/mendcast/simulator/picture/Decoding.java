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
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A stream's video as it was decoded. The pixels stay on disk: they may run to gigabytes. */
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
    for (String name : List.of("log", "hashes", "pixels", "times")) {
      folder.resolve(name).toFile().deleteOnExit();
    }
  }

  /** Fills a scratch folder with the files {@code hashes} and {@code pixels}. */
  interface Run {
    /** Returns the decoder's last complaint, if it failed. */
    Optional<String> in(Path folder) throws IOException;
  }

  /** Decodes as much as the decoder can, which may be nothing. */
  static Decoding of(Run run) throws IOException {
    Decoding decoding = new Decoding(Files.createTempDirectory("mendcast-judge"));
    try {
      decoding.complaint = run.in(decoding.folder);
      decoding.readHashes();
      return decoding;
    } catch (IOException | RuntimeException e) {
      decoding.close();
      throw e;
    }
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
          "could not write the decoded frames to " + folder + "; free some space there");
    }
  }

  List<Frame> frames() {
    return frames;
  }

  /** Gives each frame another time, by its place. */
  void retime(long[] pts) {
    frames.replaceAll(frame -> new Frame(frame.index, pts[frame.index], frame.hash));
  }

  /** Returns a file that the decoder left. */
  Path file(String name) {
    return folder.resolve(name);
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

  /** Returns the pixels of a frame, or with none a grey picture of a size. */
  byte[] pixelsOrGrey(@Nullable Frame frame, Size of) throws IOException {
    if (frame != null) {
      return pixels(frame);
    }
    byte[] blank = new byte[of.bytes()];
    Arrays.fill(blank, (byte) 128);
    return blank;
  }

  /** Compresses a picture, in this decoding's scratch folder. */
  byte[] jpeg(byte[] pixels, Size of) throws IOException {
    Files.write(folder.resolve("still"), pixels);
    String input = "-f rawvideo -pix_fmt yuv420p -s " + of.argument() + " -i still";
    Optional<String> failure =
        FfmpegDecoder.run(
            folder, FfmpegDecoder.words(input + " -vf scale='min(640,iw)':-2 -q:v 3 still.jpg"));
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
