package io.mendcast.encoder.x265;

import static com.google.common.base.Preconditions.checkArgument;
import static com.google.common.base.Preconditions.checkState;
import static io.mendcast.encoder.binding.NativeLibraries.cleared;

import com.sun.jna.Memory;
import com.sun.jna.Native;
import com.sun.jna.Pointer;
import io.mendcast.encoder.blocks.Blocks;
import io.mendcast.encoder.blocks.Grid;
import io.mendcast.encoder.settings.EncoderUnavailableException;
import io.mendcast.encoder.settings.PictureFormat;
import java.lang.ref.Reference;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One instance of x265, which codes each picture at once, at the quantiser that it is given. The
 * first must be a key frame. The offsets are those of x265.h.
 */
public final class X265Encoder implements AutoCloseable {
  static final int TYPE_IDR = 1;
  static final int TYPE_P = 3;

  private static final int PICTURE_PTS = 0;
  private static final int PICTURE_PLANES = 24;
  private static final int PICTURE_STRIDES = 48;
  private static final int PICTURE_TYPE = 64;
  private static final int PICTURE_QUANTISER = 76;
  private static final int PICTURE_ANALYSIS = 80;
  private static final int PICTURE_QUANT_OFFSETS = 15_768;
  private static final int NAL_BYTES = 16;
  private static final int NAL_SIZE = 4;
  private static final int NAL_PAYLOAD = 8;

  /** Without Annex B, each unit comes after its length. */
  private static final int LENGTH_BYTES = 4;

  /** What an instance does with the blocks of a P frame. */
  public enum Role {
    /** It searches for them, and keeps them to itself. */
    PLAIN,
    /** It searches for them, and tells them. */
    FIRST_STAGE,
    /** It is told them. */
    SECOND_STAGE
  }

  private final X265Library library;
  private final PictureFormat format;
  private final Memory param = cleared(X265Library.PARAM_BYTES);
  private final Memory input = cleared(X265Library.PICTURE_BYTES);
  private final Memory output = cleared(X265Library.PICTURE_BYTES);
  private final Memory unitsAddress = cleared(Long.BYTES);
  private final Memory unitCount = cleared(Integer.BYTES);
  private final @Nullable Memory quantOffsets;
  private final @Nullable AnalysisLayout analysis;
  private final Pointer handle;
  private long frames;
  private boolean closed;

  public X265Encoder(PictureFormat format, X265Options options, Role role)
      throws EncoderUnavailableException {
    library = X265Library.load();
    this.format = format;
    Object[] preset = {param, options.preset(), "zerolatency"};
    if (library.defaultPreset.invokeInt(preset) != 0) {
      throw X265Library.misbehaves("it has no preset " + options.preset());
    }
    for (Map.Entry<String, String> option : options.named(format, role).entrySet()) {
      if (library.parse.invokeInt(new Object[] {param, option.getKey(), option.getValue()}) != 0) {
        throw X265Library.misbehaves("it refuses " + option);
      }
    }
    if (role != Role.PLAIN) {
      AnalysisLayout.configure(param, role == Role.FIRST_STAGE || options.offsets());
    }
    Pointer opened = library.open.invokePointer(new Object[] {param});
    if (opened == null) {
      throw X265Library.misbehaves("it cannot code " + format.width() + "x" + format.height());
    }
    handle = opened;
    analysis =
        role == Role.SECOND_STAGE
            ? new AnalysisLayout(format, options.slices(Grid.of(format)))
            : null;
    quantOffsets = options.offsets() ? cleared(format.macroblocks() * Float.BYTES) : null;
    library.initPicture.invokeVoid(new Object[] {param, input});
    int width = format.width();
    input.write(PICTURE_STRIDES, new int[] {width, width / 2, width / 2}, 0, 3);
    input.setPointer(PICTURE_QUANT_OFFSETS, quantOffsets);
  }

  /** Sets what to add to the quantiser of each 16 by 16 pixels, if the options allow for that. */
  public void setOffsets(float[] offsets) {
    if (quantOffsets != null) {
      quantOffsets.write(0, offsets, 0, format.macroblocks());
    }
  }

  /** Tells whether it has coded a frame. */
  public boolean hasBegun() {
    return frames > 0;
  }

  /** Codes a key frame, and returns its NAL units, with the parameter sets. */
  public List<byte[]> encodeKey(ByteBuffer picture, int quantiser) {
    if (analysis != null) {
      analysis.write(input.share(PICTURE_ANALYSIS), null);
    }
    return encode(picture, TYPE_IDR, quantiser);
  }

  /** Codes a P frame with a search of its own. */
  public List<byte[]> search(ByteBuffer picture, int quantiser) {
    checkState(analysis == null && frames > 0);
    return encode(picture, TYPE_P, quantiser);
  }

  /** Codes a P frame of these blocks, as the second stage. */
  public List<byte[]> encodeBlocks(ByteBuffer picture, int quantiser, Blocks blocks) {
    if (analysis == null || frames == 0 || !blocks.grid().equals(Grid.of(format))) {
      throw new IllegalStateException("it cannot code these blocks");
    }
    analysis.write(input.share(PICTURE_ANALYSIS), blocks);
    return encode(picture, TYPE_P, quantiser);
  }

  /** Returns the blocks of the P frame that the first stage has just coded. */
  public Blocks blocks() {
    checkState(!closed && output.getInt(PICTURE_TYPE) == TYPE_P);
    return AnalysisLayout.read(output.share(PICTURE_ANALYSIS), Grid.of(format));
  }

  /** Copies the frame that has just been coded. */
  public void copyLastTo(DecodedPicture copy) {
    copy.copyFrom(lastPlanes(), output.getIntArray(PICTURE_STRIDES, 3));
  }

  /** Makes a frame the reference of the next one. */
  public void predictFrom(DecodedPicture reference) {
    reference.copyTo(lastPlanes(), output.getIntArray(PICTURE_STRIDES, 3));
  }

  @Override
  public void close() {
    if (!closed) {
      closed = true;
      library.close.invokeVoid(new Object[] {handle});
      if (analysis != null) {
        analysis.close();
      }
    }
  }

  private Pointer[] lastPlanes() {
    checkState(!closed && frames > 0);
    return output.getPointerArray(PICTURE_PLANES, 3);
  }

  private List<byte[]> encode(ByteBuffer picture, int type, int quantiser) {
    checkState(!closed);
    checkArgument(picture.isDirect() && picture.capacity() >= format.bytes(), "not a picture");
    Pointer luma = Native.getDirectBufferPointer(picture);
    long lumaBytes = (long) format.width() * format.height();
    input.setPointer(PICTURE_PLANES, luma);
    input.setPointer(PICTURE_PLANES + Long.BYTES, luma.share(lumaBytes));
    input.setPointer(PICTURE_PLANES + 2 * Long.BYTES, luma.share(lumaBytes * 5 / 4));
    input.setLong(PICTURE_PTS, frames++);
    input.setInt(PICTURE_TYPE, type);
    input.setInt(PICTURE_QUANTISER, quantiser + 1); // 0 would leave the choice to x265.
    try {
      Object[] arguments = {handle, unitsAddress, unitCount, input, output};
      int given = library.encode.invokeInt(arguments);
      if (given == 0) {
        // With several slices it holds the frame back, until a call without a picture asks for it.
        given =
            library.encode.invokeInt(new Object[] {handle, unitsAddress, unitCount, null, output});
      }
      checkState(given > 0, "it gave no frame");
    } finally {
      Reference.reachabilityFence(picture);
    }
    checkState(output.getInt(PICTURE_TYPE) == type, "it chose another type of frame");
    Pointer table = unitsAddress.getPointer(0);
    List<byte[]> units = new ArrayList<>();
    for (long at = 0; at < (long) unitCount.getInt(0) * NAL_BYTES; at += NAL_BYTES) {
      int length = table.getInt(at + NAL_SIZE) - LENGTH_BYTES;
      units.add(table.getPointer(at + NAL_PAYLOAD).getByteArray(LENGTH_BYTES, length));
    }
    return units;
  }
}
