package io.mendcast.codec;

import static com.google.common.base.Preconditions.checkArgument;
import static java.nio.charset.StandardCharsets.US_ASCII;

import com.google.common.primitives.Bytes;
import io.mendcast.codec.frames.StartCodes;
import io.mendcast.codec.h264.H264Units;
import java.util.ArrayList;
import java.util.List;

/** One picture of H.264 or HEVC that another encoder has coded. */
public final class AccessUnit {
  /** An SEI of the type user_data_unregistered (D.1.7), with nothing but its UUID. */
  private static final byte[] PAUSE_MARK =
      Bytes.concat(
          new byte[] {6, 5, 16}, "mendcast-paused!".getBytes(US_ASCII), new byte[] {(byte) 0x80});

  private final NalSyntax syntax;
  private final List<byte[]> units;

  AccessUnit(NalSyntax syntax, List<byte[]> units) {
    this.syntax = syntax;
    this.units = units.stream().filter(unit -> !syntax.isDelimiter(unit)).toList();
  }

  /**
   * Reads NAL units of H.264 with start codes (Annex B).
   *
   * @throws IllegalArgumentException if they are no picture that a stream could carry
   */
  public static AccessUnit of(byte[] bytes) {
    checkArgument(StartCodes.startsWithUnit(bytes), "a picture without start codes");
    List<byte[]> units = StartCodes.split(bytes);
    checkArgument(units.stream().anyMatch(H264Units::isSlice), "a picture without a slice");
    AccessUnit picture = new AccessUnit(NalSyntax.H264, units);
    checkArgument(
        !picture.isKey() || (picture.has(H264Units.SPS) && picture.has(H264Units.PPS)),
        "a key frame without its parameter sets");
    return picture;
  }

  /** Tells whether a decoder can start here. */
  public boolean isKey() {
    return units.stream().anyMatch(syntax::isKeySlice);
  }

  /** Returns its NAL units, without start codes or a delimiter. */
  public List<byte[]> units() {
    return units;
  }

  /** Returns the same H.264 with the mark that tells a player that the sender has paused. */
  public AccessUnit markedAsPaused() {
    List<byte[]> marked = new ArrayList<>(units);
    int firstSlice = 0;
    while (!syntax.isSlice(marked.get(firstSlice))) {
      firstSlice++;
    }
    marked.add(firstSlice, PAUSE_MARK);
    return new AccessUnit(syntax, marked);
  }

  /** Returns it behind the delimiter that MPEG-TS requires (ISO/IEC 13818-1, 2.14.1). */
  public byte[] bytes() {
    List<byte[]> all = new ArrayList<>(List.of(syntax.delimiter()));
    all.addAll(units);
    return StartCodes.joinNalUnits(all);
  }

  private boolean has(int type) {
    return units.stream().anyMatch(unit -> H264Units.type(unit) == type);
  }
}
