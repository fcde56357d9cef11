package io.mendcast.encoder.hevc;

import io.mendcast.encoder.blocks.Analysis;
import io.mendcast.encoder.settings.EncoderUnavailableException;
import io.mendcast.encoder.settings.PictureFormat;
import io.mendcast.encoder.x265.X265Encoder;
import io.mendcast.encoder.x265.X265Options;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;

/**
 * Does the search for a prepared recording (Amiri, chapter 2). It codes each picture from the one
 * before, at about the rate that it will be sent at, and keeps only the blocks that it chose.
 */
public final class FirstStage implements AutoCloseable {
  private final X265Encoder encoder;
  private final Quantiser quantiser;

  /** Opens one for a rate of the video, in bit/s. */
  public FirstStage(PictureFormat format, double bitrate, int threads)
      throws EncoderUnavailableException {
    HevcCoder.requireSize(format);
    X265Options options = new X265Options(HevcCoder.BEST_PRESET, threads, false, false, false);
    encoder = new X265Encoder(format, options, X265Encoder.Role.FIRST_STAGE);
    quantiser = new Quantiser(format, bitrate, bitrate / 2);
  }

  /**
   * Returns the analysis of the next picture, which is in a direct buffer.
   *
   * @param first whether it follows no other, so that there is nothing to search
   */
  public @Nullable Analysis search(ByteBuffer picture, boolean first) {
    quantiser.drain(1);
    int chosen = quantiser.choose(first, 0, OptionalInt.empty());
    List<byte[]> units =
        first ? encoder.encodeKey(picture, chosen) : encoder.search(picture, chosen);
    quantiser.handleFrame(first, 0, chosen, units.get(units.size() - 1).length);
    return first ? null : new Analysis(encoder.blocks(), OptionalInt.of(chosen));
  }

  @Override
  public void close() {
    encoder.close();
  }
}
