package io.mendcast.simulator.picture;

import static java.nio.charset.StandardCharsets.US_ASCII;

import com.google.common.io.MoreFiles;
import com.google.common.io.RecursiveDeleteOption;
import io.mendcast.encoder.settings.PictureFormat;
import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The pictures of a file, decoded by ffmpeg at an even frame rate, to be encoded and compared with.
 * They stay on disk. Several threads may read them.
 */
public final class SourceVideo implements Closeable {
  /** About 20 s of 1080p, or 7 minutes of CIF. */
  private static final long MAX_BYTES = 2_000_000_000;

  /** As a sender does, it deinterlaces, and keeps pictures within 1080p. */
  private static final String FILTERS =
      "yadif=deint=interlaced,scale='min(iw,1920)':'min(ih,1080)':force_original_aspect_ratio=decrease:force_divisible_by=2:out_range=tv";

  private static final Pattern HEADER =
      Pattern.compile("YUV4MPEG2 W(\\d+) H(\\d+) F(\\d+):(\\d+) I. A(\\d+):(\\d+).*\n");

  private static final int FRAME_HEADER_BYTES = "FRAME\n".length();

  private final Path folder;
  private final FileChannel pictures;
  private final PictureFormat format;
  private final int headerBytes;
  private final int frames;

  private SourceVideo(Path folder, FileChannel pictures) throws IOException {
    this.folder = folder;
    this.pictures = pictures;
    ByteBuffer start = ByteBuffer.allocate(256);
    pictures.read(start, 0);
    Matcher header = HEADER.matcher(US_ASCII.decode(start.flip()));
    if (!header.lookingAt()) {
      throw new IOException("it has no pictures");
    }
    double aspect = number(header, 5) / number(header, 6);
    format =
        new PictureFormat(
            (int) number(header, 1),
            (int) number(header, 2),
            number(header, 3) / number(header, 4),
            aspect > 0 ? aspect : 1);
    headerBytes = header.end();
    frames = (int) ((pictures.size() - headerBytes) / (FRAME_HEADER_BYTES + format.bytes()));
    if (frames == 0) {
      throw new IOException("it has no pictures");
    }
  }

  /** Decodes a file from its start, for a time at most, and up to 2 GB of pictures. */
  public static SourceVideo of(Path file, Duration limit) throws IOException {
    List<String> arguments = new ArrayList<>(List.of("-i", "file:" + file.toAbsolutePath()));
    arguments.addAll(List.of("-map", "0:v:0", "-vf", FILTERS, "-t", limit.toMillis() + "ms"));
    try {
      return made(arguments);
    } catch (IOException | IllegalArgumentException e) {
      throw new IOException("cannot take pictures from " + file + ": " + e.getMessage(), e);
    }
  }

  /** Takes the pictures that ffmpeg makes of its arguments, which name no output. */
  public static SourceVideo made(List<String> arguments) throws IOException {
    Path folder = Files.createTempDirectory("mendcast-source");
    // For Ctrl-C, which skips close. The last one named goes first.
    List.of("", "log", "source.y4m").forEach(name -> folder.resolve(name).toFile().deleteOnExit());
    FileChannel pictures = null;
    try {
      List<String> all = new ArrayList<>(arguments);
      all.addAll(FfmpegDecoder.words("-pix_fmt yuv420p -fs " + MAX_BYTES + " source.y4m"));
      Optional<String> complaint = FfmpegDecoder.run(folder, all);
      if (complaint.isPresent()) {
        throw new IOException(complaint.get());
      }
      pictures = FileChannel.open(folder.resolve("source.y4m"));
      return new SourceVideo(folder, pictures);
    } catch (IOException | RuntimeException e) {
      if (pictures != null) {
        pictures.close();
      }
      MoreFiles.deleteRecursively(folder, RecursiveDeleteOption.ALLOW_INSECURE);
      throw e;
    }
  }

  public PictureFormat format() {
    return format;
  }

  public int frames() {
    return frames;
  }

  public double seconds() {
    return frames / format.frameRate();
  }

  /** Returns the file, in the YUV4MPEG2 format. */
  public Path file() {
    return folder.resolve("source.y4m");
  }

  /** Returns a frame's time, in ticks of 90 kHz. */
  public long ticks(int frame) {
    return Math.round(frame * 90_000.0 / format.frameRate());
  }

  /** Fills a buffer with the start of a picture, or all of it. */
  public void read(int frame, ByteBuffer picture) throws IOException {
    long start = headerBytes + (frame + 1L) * FRAME_HEADER_BYTES + (long) frame * format.bytes();
    picture.clear();
    while (picture.hasRemaining()) {
      if (pictures.read(picture, start + picture.position()) < 0) {
        throw new EOFException(file() + " has been cut short");
      }
    }
  }

  @Override
  public void close() throws IOException {
    pictures.close();
    MoreFiles.deleteRecursively(folder, RecursiveDeleteOption.ALLOW_INSECURE);
  }

  private static double number(Matcher header, int group) {
    return Double.parseDouble(header.group(group));
  }
}
