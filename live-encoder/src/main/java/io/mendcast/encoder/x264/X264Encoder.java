package io.mendcast.encoder.x264;

import static com.google.common.base.Preconditions.checkArgument;
import static com.google.common.base.Preconditions.checkState;
import static io.mendcast.encoder.binding.NativeLibraries.cleared;

import com.sun.jna.Memory;
import com.sun.jna.Native;
import com.sun.jna.Pointer;
import io.mendcast.encoder.settings.EncoderUnavailableException;
import io.mendcast.encoder.settings.PictureFormat;
import java.lang.ref.Reference;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** One instance of x264, which codes each picture at once. The offsets are those of x264.h. */
public final class X264Encoder implements AutoCloseable {
  /** Several times the structures' real sizes, so that the library never writes past them. */
  private static final int PARAM_BYTES = 8192;

  private static final int PICTURE_BYTES = 2048;

  private static final int PARAM_WIDTH = 28;
  private static final int PARAM_HEIGHT = 32;
  private static final int PARAM_COLOUR_SPACE = 36;
  private static final int PARAM_BIT_DEPTH = 40;
  private static final int PICTURE_TYPE = 0;
  private static final int PICTURE_PTS = 16;
  private static final int PICTURE_COLOUR_SPACE = 40;
  private static final int PICTURE_PLANE_COUNT = 44;
  private static final int PICTURE_STRIDES = 48;
  private static final int PICTURE_PLANES = 64;
  private static final int PICTURE_QUANT_OFFSETS = 96;
  private static final int NAL_BYTES = 40;
  private static final int NAL_SIZE = 20;
  private static final int NAL_PAYLOAD = 24;

  private static final int I420 = 2;
  private static final int TYPE_IDR = 1;
  private static final int TYPE_P = 3;

  /** Without Annex B, each unit comes after its length. */
  private static final int LENGTH_BYTES = 4;

  private final X264Library library;
  private final PictureFormat format;
  private final Memory param = cleared(PARAM_BYTES);
  private final Memory input = cleared(PICTURE_BYTES);
  private final Memory output = cleared(PICTURE_BYTES);
  private final Memory unitsAddress = cleared(Long.BYTES);
  private final Memory unitCount = cleared(Integer.BYTES);
  private final Memory quantOffsets;
  private final Pointer handle;
  private boolean closed;

  /** Opens an encoder. The options have the names of x264's command line. */
  public X264Encoder(
      X264Library library, PictureFormat format, String preset, Map<String, String> options)
      throws EncoderUnavailableException {
    this.library = library;
    this.format = format;
    quantOffsets = cleared(format.macroblocks() * Float.BYTES);
    setAll(preset, options);
    Pointer opened = library.open.invokePointer(new Object[] {param});
    if (opened == null) {
      throw X264Library.misbehaves("it cannot code " + format.width() + "x" + format.height());
    }
    handle = opened;
    library.initPicture.invokeVoid(new Object[] {input});
    input.setInt(PICTURE_COLOUR_SPACE, I420);
    input.setInt(PICTURE_PLANE_COUNT, 3);
    int width = format.width();
    input.write(PICTURE_STRIDES, new int[] {width, width / 2, width / 2}, 0, 3);
  }

  /** Changes options, from the next picture on. */
  public void reconfigure(Map<String, String> options) {
    checkState(!closed);
    options.forEach((name, value) -> checkArgument(set(name, value), "x264 refuses %s", name));
    checkState(library.reconfigure.invokeInt(new Object[] {handle, param}) == 0);
  }

  /** Changes the preset too. x264 heeds only how it searches, and keeps the stream's syntax. */
  public void reconfigure(String preset, Map<String, String> options)
      throws EncoderUnavailableException {
    setAll(preset, options);
    reconfigure(Map.of());
  }

  /** Bars the frames from this number on from being references. */
  public void forgetFrom(long number) {
    checkState(!closed);
    checkState(library.invalidate.invokeInt(new Object[] {handle, number}) == 0);
  }

  /**
   * Codes a picture, and returns its NAL units.
   *
   * @param number larger than the last one
   * @param offsets what to add to the quantiser of each macroblock
   */
  public List<byte[]> encode(
      ByteBuffer picture, long number, boolean idr, float @Nullable [] offsets) {
    checkState(!closed);
    checkArgument(picture.isDirect() && picture.capacity() >= format.bytes(), "not a picture");
    Pointer luma = Native.getDirectBufferPointer(picture);
    long lumaBytes = (long) format.width() * format.height();
    input.setPointer(PICTURE_PLANES, luma);
    input.setPointer(PICTURE_PLANES + Long.BYTES, luma.share(lumaBytes));
    input.setPointer(PICTURE_PLANES + 2 * Long.BYTES, luma.share(lumaBytes * 5 / 4));
    input.setInt(PICTURE_TYPE, idr ? TYPE_IDR : TYPE_P);
    input.setLong(PICTURE_PTS, number);
    if (offsets != null) {
      quantOffsets.write(0, offsets, 0, format.macroblocks());
    }
    input.setPointer(PICTURE_QUANT_OFFSETS, offsets == null ? null : quantOffsets);
    try {
      Object[] arguments = {handle, unitsAddress, unitCount, input, output};
      checkState(library.encode.invokeInt(arguments) > 0, "it gave no frame");
    } finally {
      Reference.reachabilityFence(picture);
    }
    Pointer table = unitsAddress.getPointer(0);
    List<byte[]> units = new ArrayList<>();
    for (long at = 0; at < (long) unitCount.getInt(0) * NAL_BYTES; at += NAL_BYTES) {
      int length = table.getInt(at + NAL_SIZE) - LENGTH_BYTES;
      units.add(table.getPointer(at + NAL_PAYLOAD).getByteArray(LENGTH_BYTES, length));
    }
    return units;
  }

  @Override
  public void close() {
    if (!closed) {
      closed = true;
      library.close.invokeVoid(new Object[] {handle});
    }
  }

  private void setAll(String preset, Map<String, String> options)
      throws EncoderUnavailableException {
    if (library.defaultPreset.invokeInt(new Object[] {param, preset, "zerolatency"}) != 0) {
      throw X264Library.misbehaves("it has no preset " + preset);
    }
    if (param.getInt(PARAM_COLOUR_SPACE) != I420 || param.getInt(PARAM_BIT_DEPTH) != Byte.SIZE) {
      throw X264Library.misbehaves("its settings are not those of 4:2:0 with 8 bits");
    }
    param.setInt(PARAM_WIDTH, format.width());
    param.setInt(PARAM_HEIGHT, format.height());
    for (Map.Entry<String, String> option : options.entrySet()) {
      if (!set(option.getKey(), option.getValue())) {
        throw X264Library.misbehaves("it refuses " + option);
      }
    }
    checkState(set("annexb", "0") && set("log", "-1"));
  }

  private boolean set(String name, String value) {
    return library.parse.invokeInt(new Object[] {param, name, value}) == 0;
  }
}
