package io.mendcast.codec.mpeg2;

import io.mendcast.codec.frames.BitBuffer;
import io.mendcast.codec.frames.FrameType;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The header and the coding extension of a picture (6.2.3), and its size in macroblocks.
 *
 * @param ranges the four f_code fields
 * @param coding the 13 bits from intra_dc_precision to progressive_frame
 */
public record Mpeg2PictureHeader(
    int columns, int rows, FrameType type, int temporalReference, int ranges, int coding) {
  private static final List<FrameType> TYPES = List.of(FrameType.I, FrameType.P, FrameType.B);
  private static final int CODING_BITS = 13;

  /** Vectors of up to 64 samples, which every level allows. */
  private static final int USUAL_RANGES = 0x44;

  private static final int NO_RANGES = 0xFF;

  static @Nullable Mpeg2PictureHeader read(byte[] header, byte[] extension, int columns, int rows) {
    Mpeg2Bits in = new Mpeg2Bits(header);
    int temporalReference = in.bits(10);
    int type = in.bits(3);
    Mpeg2Bits more = new Mpeg2Bits(extension);
    more.skip(4);
    int ranges = more.bits(16);
    int coding = more.bits(CODING_BITS);
    if (type < 1 || type > TYPES.size() || !more.isSound()) {
      return null;
    }
    Mpeg2PictureHeader read =
        new Mpeg2PictureHeader(
            columns, rows, TYPES.get(type - 1), temporalReference, ranges, coding);
    int fields = 2 * Math.max(type - 1, read.hasIntraVectors() ? 1 : 0);
    return IntStream.range(0, fields).map(read::extraBits).allMatch(bits -> bits >= 0 && bits < 9)
        ? read
        : null;
  }

  /** Returns the header of another picture that is coded in the same way. */
  public Mpeg2PictureHeader as(FrameType other, int reference) {
    int forward = type == FrameType.I && !hasIntraVectors() ? USUAL_RANGES : ranges >> 8;
    int backward = type == FrameType.B ? ranges & 0xFF : USUAL_RANGES;
    int both =
        other == type ? ranges : forward << 8 | (other == FrameType.B ? backward : NO_RANGES);
    return new Mpeg2PictureHeader(columns, rows, other, reference & 0x3FF, both, coding);
  }

  public boolean hasSizeOf(Mpeg2PictureHeader other) {
    return columns == other.columns && rows == other.rows;
  }

  /** Returns the header and the coding extension, without their start codes' first three bytes. */
  public List<byte[]> units() {
    BitBuffer header = new BitBuffer().bits(8, Mpeg2Units.PICTURE).bits(10, temporalReference);
    header.bits(3, TYPES.indexOf(type) + 1).bits(16, 0xFFFF); // vbv_delay is not given
    header.bits(4 * TYPES.indexOf(type), 0x77).flag(false);
    BitBuffer extension = new BitBuffer().bits(8, Mpeg2Units.EXTENSION);
    extension.bits(4, Mpeg2Units.CODING_EXTENSION).bits(16, ranges).bits(CODING_BITS, coding);
    return List.of(header.toBytes(), extension.flag(false).toBytes());
  }

  /** Returns r_size. The fields are forward across and down, then backward. */
  int extraBits(int field) {
    return (ranges >> (12 - 4 * field) & 15) - 1;
  }

  /** Returns intra_dc_precision, the bits beyond 8. */
  int dcPrecision() {
    return coding >> 11;
  }

  boolean isFrame() {
    return (coding >> 9 & 3) == 3;
  }

  /** Tells whether macroblocks choose between frame and field coding. */
  boolean hasFieldModes() {
    return (coding >> 7 & 1) == 0;
  }

  /** Returns concealment_motion_vectors. */
  boolean hasIntraVectors() {
    return (coding >> 6 & 1) != 0;
  }

  boolean usesIntraTable() {
    return (coding >> 4 & 1) != 0;
  }
}
