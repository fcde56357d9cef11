package io.mendcast.input.capture.prepared;

import static com.google.common.base.Preconditions.checkArgument;
import static java.nio.charset.StandardCharsets.US_ASCII;

import io.mendcast.encoder.blocks.Analysis;
import io.mendcast.encoder.blocks.BlockBytes;
import io.mendcast.encoder.blocks.Grid;
import io.mendcast.encoder.x265.X265Library;
import io.mendcast.text.Failure;
import java.io.BufferedInputStream;
import java.io.ByteArrayInputStream;
import java.io.Closeable;
import java.io.DataInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.UTFDataFormatException;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.zip.InflaterInputStream;
import java.util.zip.ZipException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Reads a prepared recording. Whatever is wrong with it is a {@link Failure} with the remedy. */
public final class PreparedFile implements Closeable {
  static final int VERSION = 1;

  private static final Logger LOG = LoggerFactory.getLogger(PreparedFile.class);
  private static final String MAGIC = "MENDPREP";
  private static final String REMEDY = "; make it again with: mendcast prepare";

  private interface Reading<T> {
    T get() throws IOException;
  }

  private final Path path;
  private final FileChannel file;
  private final PreparedHeader header;
  private DataInputStream in = new DataInputStream(InputStream.nullInputStream());
  private Chunk next = new Chunk(Chunk.END, 0, new byte[0]);

  private PreparedFile(Path path, FileChannel file) throws IOException {
    this.path = path;
    this.file = file;
    header = checked(this::rewind);
  }

  /** Tells whether a file begins like one. It does not wait for a pipe. */
  public static boolean isOne(Path path) {
    if (!Files.isRegularFile(path)) {
      return false;
    }
    try (InputStream in = Files.newInputStream(path)) {
      return Arrays.equals(in.readNBytes(MAGIC.length()), magic());
    } catch (IOException unreadable) {
      return false;
    }
  }

  /** Opens one, and reads its header. */
  public static PreparedFile open(Path path) throws IOException {
    FileChannel file = FileChannel.open(path);
    try {
      return new PreparedFile(path, file);
    } catch (IOException | RuntimeException e) {
      file.close();
      throw e;
    }
  }

  static byte[] magic() {
    return MAGIC.getBytes(US_ASCII);
  }

  public PreparedHeader header() {
    return header;
  }

  /** Reads it to its end, and fails unless it is whole and made with the same x265. */
  public void verify() throws IOException {
    checked(
        () -> {
          while (next.type() != Chunk.END) {
            advance();
          }
          checkArgument(next.number() > 0 && in.read() < 0, "it does not end where it should");
          return rewind();
        });
    if (header.build() != X265Library.BUILD) {
      throw refusal(
          "was made with build %d of x265, and Mendcast uses build %d"
              .formatted(header.build(), X265Library.BUILD));
    }
  }

  /** Returns the file that it was made of, which may have moved together with it. */
  public Path findSource() throws IOException {
    List<Path> places;
    try {
      Path beside = path.toRealPath().resolveSibling(header.relativePath()).normalize();
      places = List.of(beside, Path.of(header.absolutePath()));
    } catch (InvalidPathException e) {
      throw refusal("names a source that this system cannot open");
    }
    for (Path place : places) {
      if (Files.isRegularFile(place) && Fingerprint.of(place).equals(header.source())) {
        return place;
      }
    }
    for (Path place : places) {
      if (Files.exists(place)) {
        throw refusal("was made for another source than " + place + " is now");
      }
    }
    throw Failure.usage(
        "%s holds no pictures, and its source %s is missing; put that back, or run mendcast prepare again"
            .formatted(path, places.get(0)));
  }

  /**
   * Returns the search of the source's next picture, or null if it has none.
   *
   * @param first whether the picture follows no other, as when the source begins again
   */
  public @Nullable Analysis nextSearch(boolean first) throws IOException {
    byte[] body = checked(() -> nextBody(first));
    return body.length == 0 ? null : checked(() -> unpack(body));
  }

  /** Returns the failure for a file that has some fault, which is the rest of a sentence. */
  public Failure refusal(String fault) {
    return Failure.usage(path + " " + fault + REMEDY);
  }

  @Override
  public void close() {
    try {
      file.close();
    } catch (IOException e) {
      LOG.debug("could not close {}", path, e);
    }
  }

  private PreparedHeader rewind() throws IOException {
    in = new DataInputStream(new BufferedInputStream(Channels.newInputStream(file.position(0))));
    checkArgument(Arrays.equals(in.readNBytes(MAGIC.length()), magic()), "its start is wrong");
    int version = in.readUnsignedShort();
    if (version != VERSION) {
      throw Failure.usage(
          "%s is in version %d of the format, which this release cannot read; update Mendcast, or run mendcast prepare again"
              .formatted(path, version));
    }
    Chunk first = Chunk.read(in);
    checkArgument(first.type() == Chunk.HEADER, "it has no header");
    read(0);
    return PreparedHeader.of(first.body());
  }

  private byte[] nextBody(boolean first) throws IOException {
    while (first && next.body().length > 0) {
      advance();
    }
    if (first && next.type() == Chunk.END) {
      rewind();
    }
    byte[] body = next.body();
    // Another version of ffmpeg may find a few more pictures than were prepared.
    if (next.type() == Chunk.PICTURE && (first || body.length > 0)) {
      advance();
    }
    return body;
  }

  private void advance() throws IOException {
    read(next.number() + 1);
  }

  private void read(int number) throws IOException {
    next = Chunk.read(in);
    boolean known = next.type() == Chunk.PICTURE || next.type() == Chunk.END;
    checkArgument(known && next.number() == number, "picture %s is missing", number);
  }

  private Analysis unpack(byte[] body) throws IOException {
    Grid grid = Grid.of(header.format());
    try (InputStream packed = new InflaterInputStream(new ByteArrayInputStream(body))) {
      return BlockBytes.read(ByteBuffer.wrap(packed.readNBytes(BlockBytes.maxBytes(grid))), grid);
    }
  }

  private <T> T checked(Reading<T> reading) throws IOException {
    try {
      return reading.get();
    } catch (EOFException e) {
      throw refusal("is cut short");
    } catch (IllegalArgumentException | ZipException | UTFDataFormatException e) {
      throw refusal("is damaged (" + e.getMessage() + ")");
    }
  }
}
