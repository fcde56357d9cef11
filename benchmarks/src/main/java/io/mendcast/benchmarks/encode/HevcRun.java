package io.mendcast.benchmarks.encode;

import static io.mendcast.codec.ts.TsFramer.PACKET_BYTES;

import io.mendcast.encoder.LiveEncoder;
import io.mendcast.encoder.blocks.Grid;
import io.mendcast.encoder.hevc.StoredSearch;
import io.mendcast.encoder.settings.EncoderSettings;
import io.mendcast.input.capture.Preparation;
import io.mendcast.input.capture.prepared.PreparedFile;
import io.mendcast.protocol.steering.Guidance;
import io.mendcast.simulator.picture.SourceVideo;
import java.io.ByteArrayOutputStream;
import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** One pass of the HEVC encoder over a source, with one thread, live or from a prepared file. */
final class HevcRun implements Closeable {
  private final SourceVideo source;
  private final @Nullable PreparedFile prepared;
  private final StoredSearch stored;
  private final LiveEncoder encoder;
  private final ByteBuffer picture;
  private final ByteArrayOutputStream stream = new ByteArrayOutputStream();
  private int frame;
  private long nanos;

  HevcRun(SourceVideo source, EncoderSettings settings, @Nullable Path preparedFile)
      throws IOException {
    this.source = source;
    prepared = preparedFile == null ? null : PreparedFile.open(preparedFile);
    stored = new StoredSearch(Grid.of(source.format()));
    encoder =
        prepared == null
            ? LiveEncoder.open(settings, source.format(), false, 1)
            : LiveEncoder.openPrepared(settings, source.format(), false, 1, stored);
    picture = ByteBuffer.allocateDirect(source.format().bytes());
  }

  /** Prepares a source as the command does, in a file that goes when the source is closed. */
  static Path prepare(SourceVideo source, double bitrate) throws IOException, InterruptedException {
    Path file = source.file().resolveSibling("prepared");
    if (!Files.exists(file)) {
      Preparation.run(source.file(), file, bitrate, share -> {});
    }
    return file;
  }

  /** Codes the next picture, or with no guidance leaves it out. */
  void next(@Nullable Guidance guidance) throws IOException {
    source.read(frame, picture);
    long start = System.nanoTime();
    if (prepared != null) {
      stored.add(prepared.nextSearch(frame == 0));
    }
    long ticks = source.ticks(frame++);
    byte[] ts =
        (guidance == null ? encoder.skip(ticks) : encoder.encode(picture, ticks, guidance)).ts();
    nanos += System.nanoTime() - start;
    stream.writeBytes(ts);
  }

  /** Returns how many TS packets there are so far. */
  int packets() {
    return stream.size() / PACKET_BYTES;
  }

  byte[] stream() {
    return stream.toByteArray();
  }

  /** Returns the time that the encoder has taken, with the reading of the prepared file. */
  long nanos() {
    return nanos;
  }

  String preset() {
    return encoder.stats().preset();
  }

  @Override
  public void close() throws IOException {
    encoder.close();
    if (prepared != null) {
      prepared.close();
    }
  }
}
