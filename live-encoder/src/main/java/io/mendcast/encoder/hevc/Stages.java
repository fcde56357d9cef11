package io.mendcast.encoder.hevc;

import static java.util.Objects.requireNonNull;

import io.mendcast.encoder.blocks.Area;
import io.mendcast.encoder.blocks.Blocks;
import io.mendcast.encoder.blocks.Grid;
import io.mendcast.encoder.refresh.Refresh;
import io.mendcast.encoder.settings.EncoderUnavailableException;
import io.mendcast.encoder.settings.PictureFormat;
import io.mendcast.encoder.x265.X265Encoder;
import io.mendcast.encoder.x265.X265Encoder.Role;
import io.mendcast.encoder.x265.X265Options;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Runs the two stages of the encoder. The first searches for each block's vector and mode, and the
 * second codes a frame of given blocks. A prepared recording needs only the second. A live picture
 * needs only the first, which codes the frame too, unless some of its blocks must be refreshed.
 */
final class Stages implements AutoCloseable {
  /**
   * A coded frame, which is valid until the next.
   *
   * @param parameterSets those that come with an intra frame
   * @param blocks null if it is an intra frame, or if nothing needs to know them
   * @param coder the instance that holds its pixels
   */
  record Frame(
      List<byte[]> parameterSets,
      List<X265Slice> slices,
      @Nullable Blocks blocks,
      X265Encoder coder) {
    /** Returns the size of its slices, with the start codes between them. */
    int bytes() {
      return slices.stream().mapToInt(X265Slice::bytes).sum() + Integer.BYTES * (slices.size() - 1);
    }
  }

  private final Grid grid;
  private final X265Options options;
  private final @Nullable StoredSearch stored;
  private final @Nullable Refresh refresh;
  private @Nullable X265Encoder first;
  private @Nullable X265Encoder second;

  Stages(
      PictureFormat format,
      X265Options options,
      @Nullable StoredSearch stored,
      @Nullable Refresh refresh)
      throws EncoderUnavailableException {
    grid = Grid.of(format);
    this.options = options;
    this.stored = stored;
    this.refresh = refresh;
    try {
      if (stored == null) {
        first = new X265Encoder(format, options, refresh == null ? Role.PLAIN : Role.FIRST_STAGE);
      }
      if (stored != null || refresh != null) {
        second = new X265Encoder(format, options, Role.SECOND_STAGE);
      }
    } catch (EncoderUnavailableException e) {
      close();
      throw e;
    }
  }

  void setOffsets(float[] offsets) {
    for (X265Encoder stage : new X265Encoder[] {first, second}) {
      if (stage != null) {
        stage.setOffsets(offsets);
      }
    }
  }

  Frame codeIntra(ByteBuffer picture, int quantiser) {
    X265Encoder coder = first != null ? first : requireNonNull(second);
    Frame frame = frame(coder.encodeKey(picture, quantiser), null, coder);
    if (second != null && !second.hasBegun()) {
      // x265 makes room for a reference only by coding a frame.
      second.encodeKey(picture, Quantiser.COARSEST);
    }
    return frame;
  }

  Frame codePredicted(ByteBuffer picture, int quantiser, KeptFrames.Frame reference) {
    if (first == null) {
      Blocks blocks = requireNonNull(stored).from(reference.source());
      if (blocks == null) {
        return codeIntra(picture, quantiser);
      }
      Blocks refreshed = refresh == null ? blocks : blocks.withIntra(refresh.intraArea(blocks));
      return codeBlocks(picture, quantiser, reference, refreshed);
    }
    if (reference.pixels() != null) {
      first.predictFrom(reference.pixels());
    }
    List<byte[]> units = first.search(picture, quantiser);
    if (refresh == null) {
      return frame(units, null, first);
    }
    Blocks blocks = first.blocks();
    Area area = refresh.intraArea(blocks);
    return area.isEmpty()
        ? frame(units, blocks, first)
        : codeBlocks(picture, quantiser, reference, blocks.withIntra(area));
  }

  @Override
  public void close() {
    for (X265Encoder stage : new X265Encoder[] {first, second}) {
      if (stage != null) {
        stage.close();
      }
    }
  }

  private Frame codeBlocks(
      ByteBuffer picture, int quantiser, KeptFrames.Frame reference, Blocks blocks) {
    X265Encoder coder = requireNonNull(second);
    coder.predictFrom(requireNonNull(reference.pixels()));
    return frame(coder.encodeBlocks(picture, quantiser, blocks), blocks, coder);
  }

  private Frame frame(List<byte[]> units, @Nullable Blocks blocks, X265Encoder coder) {
    int sets = units.size() - options.slices(grid).count();
    List<X265Slice> slices = new ArrayList<>();
    for (byte[] unit : units.subList(sets, units.size())) {
      slices.add(new X265Slice(unit, slices.size(), options, grid));
    }
    return new Frame(units.subList(0, sets), slices, blocks, coder);
  }
}
