package io.mendcast.codec.mpeg2;

import static io.mendcast.codec.mpeg2.Mpeg2Code.BACKWARD;
import static io.mendcast.codec.mpeg2.Mpeg2Code.FORWARD;
import static io.mendcast.codec.mpeg2.Mpeg2Code.INTRA;
import static io.mendcast.codec.mpeg2.Mpeg2Code.PATTERN;
import static io.mendcast.codec.mpeg2.Mpeg2Code.QUANTISER;

import com.google.common.collect.Iterables;
import io.mendcast.codec.frames.BitBuffer;
import io.mendcast.codec.frames.FrameType;
import io.mendcast.codec.mpeg2.Mpeg2Macroblock.Intra;
import io.mendcast.codec.mpeg2.Mpeg2Macroblock.Predicted;
import io.mendcast.codec.mpeg2.Mpeg2Macroblock.Vector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;

/** Reads a slice of a frame picture (6.2.4 to 6.2.6), as far as its macroblocks are whole. */
public final class Mpeg2SliceReader {
  /** frame_motion_type (table 6-17). */
  private static final int FIELD_MOTION = 1;

  static final int FRAME_MOTION = 2;
  private static final int DUAL_PRIME = 3;

  private static final Predicted STILL = new Predicted(new Vector(0, 0), null);

  /** Where a macroblock_type is, in bits, and its flags. */
  private record TypeField(int start, int end, int flags) {}

  private final byte[] unit;
  private final Mpeg2PictureHeader picture;
  private final Mpeg2Bits in;
  private final List<Mpeg2Macroblock> macroblocks = new ArrayList<>();
  private final List<TypeField> types = new ArrayList<>();

  /** PMV: for the first and the second vector, the four fields that have an f_code. */
  private final int[][] vectors = new int[2][4];

  private final int[] dc = new int[3];
  private int firstColumn;
  private int end;
  private boolean complete;

  public Mpeg2SliceReader(byte[] unit, Mpeg2PictureHeader picture) {
    this.unit = unit;
    this.picture = picture;
    in = new Mpeg2Bits(unit);
    in.skip(5); // quantiser_scale_code
    while (in.flag()) {
      in.skip(8);
    }
    resetDc();
    while (!complete && Mpeg2Units.row(unit) < picture.rows() && readNext()) {
      end = in.position();
      complete = in.peek(23) == 0;
    }
  }

  /** Returns the address of the first macroblock. */
  public int first() {
    return Mpeg2Units.row(unit) * picture.columns() + firstColumn;
  }

  public List<Mpeg2Macroblock> macroblocks() {
    return macroblocks;
  }

  /** Tells whether nothing but zeros follows the last whole macroblock. */
  public boolean isComplete() {
    return complete;
  }

  /** Returns the slice up to its last whole macroblock, for its own type of picture or else P. */
  public byte[] wholePart(FrameType type) {
    BitBuffer out = new BitBuffer();
    int copied = 0;
    for (TypeField field : types) {
      Mpeg2Code.macroblockType(type).write(out.copy(unit, copied, field.start()), field.flags());
      copied = field.end();
    }
    return out.copy(unit, copied, end).toBytes();
  }

  /** Reads a macroblock and those skipped before it, and tells whether it was whole. */
  private boolean readNext() {
    int skipped = 0;
    for (int step = Mpeg2Code.ADDRESS_ESCAPE; step == Mpeg2Code.ADDRESS_ESCAPE; skipped += step) {
      step = Mpeg2Code.ADDRESS_INCREMENT.read(in);
    }
    if (macroblocks.isEmpty()) {
      firstColumn = skipped;
      skipped = 0;
    }
    if (firstColumn + macroblocks.size() + skipped >= picture.columns()
        || (skipped > 0 && picture.type() == FrameType.I)) {
      return false;
    }
    Mpeg2Macroblock inferred = STILL;
    if (skipped > 0) {
      resetDc();
      if (picture.type() == FrameType.P) {
        resetVectors();
      } else {
        inferred = Iterables.getLast(macroblocks);
      }
    }
    int start = in.position();
    int flags = Mpeg2Code.macroblockType(picture.type()).read(in);
    TypeField type = new TypeField(start, in.position(), flags);
    Mpeg2Macroblock macroblock = readMacroblock(flags);
    if (in.isSound()) {
      macroblocks.addAll(Collections.nCopies(skipped, inferred));
      macroblocks.add(macroblock);
      types.add(type);
    }
    return in.isSound();
  }

  private Mpeg2Macroblock readMacroblock(int flags) {
    boolean moves = (flags & (FORWARD | BACKWARD)) != 0;
    int motion = moves && picture.hasFieldModes() ? in.bits(2) : FRAME_MOTION;
    in.skip(picture.hasFieldModes() && (flags & (INTRA | PATTERN)) != 0 ? 1 : 0); // dct_type
    in.skip((flags & QUANTISER) != 0 ? 5 : 0);
    if ((flags & INTRA) != 0) {
      return readIntra();
    }
    resetDc();
    Vector forward = (flags & FORWARD) != 0 ? readVectors(0, motion) : null;
    Vector backward = (flags & BACKWARD) != 0 ? readVectors(2, motion) : null;
    int pattern = (flags & PATTERN) != 0 ? Mpeg2Code.BLOCK_PATTERN.read(in) : 0;
    for (int blocks = Integer.bitCount(pattern); blocks > 0; blocks--) {
      in.skip(in.peek(1) * 2); // The first coefficient has a word of its own for a level of one.
      Mpeg2Code.skipCoefficients(in, false);
    }
    if (!moves) {
      resetVectors();
    }
    return moves ? new Predicted(forward, backward) : STILL;
  }

  private Intra readIntra() {
    if (picture.hasIntraVectors()) {
      readVectors(0, FRAME_MOTION);
      in.skip(1);
    } else {
      resetVectors();
    }
    int luma = 0;
    for (int block = 0; block < 6; block++) {
      int size = (block < 4 ? Mpeg2Code.LUMA_DC_SIZE : Mpeg2Code.CHROMA_DC_SIZE).read(in);
      int bits = in.bits(size);
      dc[Math.max(0, block - 3)] += 2 * bits >= 1 << size ? bits : bits + 1 - (1 << size);
      luma += block < 4 ? dc[0] : 0;
      Mpeg2Code.skipCoefficients(in, picture.usesIntraTable());
    }
    int shift = picture.dcPrecision();
    return new Intra(luma >> (shift + 2), dc[1] >> shift, dc[2] >> shift);
  }

  /** Reads the vectors of one direction (7.6.3), and returns the first as a frame's vector. */
  private Vector readVectors(int field, int motion) {
    int count = motion == FIELD_MOTION ? 2 : 1;
    for (int index = 0; index < count; index++) {
      in.skip(count - 1); // motion_vertical_field_select
      for (int component = 0; component < 2; component++) {
        int scale = component == 1 && motion != FRAME_MOTION ? 1 : 0;
        int predicted = vectors[index][field + component] >> scale;
        vectors[index][field + component] = readComponent(field + component, predicted) << scale;
        in.skip(motion == DUAL_PRIME && in.flag() ? 1 : 0); // dmvector
      }
    }
    System.arraycopy(vectors[count - 1], field, vectors[1], field, 2);
    return new Vector(vectors[0][field], vectors[0][field + 1]);
  }

  private int readComponent(int field, int predicted) {
    int extra = picture.extraBits(field);
    int code = Mpeg2Code.MOTION.read(in);
    int sign = code != 0 && in.flag() ? -1 : 1;
    int size = code == 0 ? 0 : ((code - 1) << extra) + in.bits(extra) + 1;
    return wrapped(predicted + sign * size, extra);
  }

  /** Brings a value into the range that vectors with so many extra bits have. */
  static int wrapped(int value, int extraBits) {
    return value << (27 - extraBits) >> (27 - extraBits);
  }

  private void resetDc() {
    Arrays.fill(dc, 128 << picture.dcPrecision());
  }

  private void resetVectors() {
    Arrays.fill(vectors[0], 0);
    Arrays.fill(vectors[1], 0);
  }
}
