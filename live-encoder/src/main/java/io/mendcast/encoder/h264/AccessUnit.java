package io.mendcast.encoder.h264;

import static com.google.common.base.Preconditions.checkArgument;
import static java.nio.charset.StandardCharsets.US_ASCII;

import com.google.common.primitives.Bytes;
import io.mendcast.codec.frames.StartCodes;
import io.mendcast.codec.h264.H264Units;
import java.util.ArrayList;
import java.util.List;

/** One picture of H.264 that another encoder has coded. */
public final class AccessUnit {
  /** It allows every type of slice. */
  private static final byte[] DELIMITER = {H264Units.DELIMITER, (byte) 0xF0};

  /** An SEI of the type user_data_unregistered (D.1.7), with nothing but its UUID. */
  private static final byte[] PAUSE_MARK =
      Bytes.concat(
          new byte[] {6, 5, 16}, "mendcast-paused!".getBytes(US_ASCII), new byte[] {(byte) 0x80});

  private final List<byte[]> units;

  private AccessUnit(List<byte[]> units) {
    this.units = units;
  }

  /**
   * Reads NAL units with start codes (Annex B).
   *
   * @throws IllegalArgumentException if they are no picture that a stream could carry
   */
  public static AccessUnit of(byte[] bytes) {
    checkArgument(StartCodes.startsWithUnit(bytes), "a picture without start codes");
    List<byte[]> units = new ArrayList<>(StartCodes.split(bytes));
    units.removeIf(unit -> H264Units.type(unit) == H264Units.DELIMITER);
    checkArgument(units.stream().anyMatch(H264Units::isSlice), "a picture without a slice");
    AccessUnit picture = new AccessUnit(units);
    checkArgument(
        !picture.isKey() || (picture.has(H264Units.SPS) && picture.has(H264Units.PPS)),
        "a key frame without its parameter sets");
    return picture;
  }

  /** Tells whether a decoder can start here. */
  public boolean isKey() {
    return has(H264Units.IDR_SLICE);
  }

  /** Returns the same with the mark that tells a player that the sender has paused. */
  public AccessUnit markedAsPaused() {
    List<byte[]> marked = new ArrayList<>(units);
    int firstSlice = 0;
    while (!H264Units.isSlice(marked.get(firstSlice))) {
      firstSlice++;
    }
    marked.add(firstSlice, PAUSE_MARK);
    return new AccessUnit(marked);
  }

  /** Returns it behind the delimiter that MPEG-TS requires (ISO/IEC 13818-1, 2.14.1). */
  public byte[] bytes() {
    List<byte[]> all = new ArrayList<>(List.of(DELIMITER));
    all.addAll(units);
    return StartCodes.joinNalUnits(all);
  }

  private boolean has(int type) {
    return units.stream().anyMatch(unit -> H264Units.type(unit) == type);
  }
}
