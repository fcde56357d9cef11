package io.mendcast.codec.h264.data;

import static io.mendcast.codec.h264.data.CabacContexts.B_TYPE;
import static io.mendcast.codec.h264.data.CabacContexts.P_TYPE;
import static io.mendcast.codec.h264.data.CabacContexts.QP_DELTA;

import io.mendcast.codec.entropy.CabacDecoder;
import io.mendcast.codec.entropy.Rbsp;
import io.mendcast.codec.frames.BitBuffer;
import io.mendcast.codec.frames.FrameType;
import org.jspecify.annotations.Nullable;

/** Reads syntax elements from the bins of CABAC (9.3.2). Bare numbers are ctxIdx (table 9-34). */
final class CabacReader implements SyntaxReader {
  /** The first context of each kind of block (tables 9-34 and 9-40). */
  private static final int[] SIGNIFICANT = {105, 120, 134, 149, 152, 402};

  private static final int[] LAST = {166, 181, 195, 210, 213, 417};
  private static final int[] LEVEL = {227, 237, 247, 257, 266, 426};

  /** The increments for each place in an 8x8 block (table 9-43), as hexadecimal digits. */
  private static final int[] SIGNIFICANT_8X8 =
      digits("0123455443344455444433677789a98776bcdb6789ea986bcdb69ea9bcdbeac");

  private static final int[] LAST_8X8 =
      digits("011111111111111122222222222222223333333344444444555566667777888");

  private static final int I_PCM = 25;
  private static final int MAX_QP_DELTA_BINS = 88;

  private final Rbsp in;
  private final SliceFormat format;
  private final Macroblocks grid;
  private final CabacContexts contexts;
  private final CabacDecoder bins;

  /** The places of the current block's coefficients. */
  private final int[] places = new int[64];

  /** The last macroblock whose mb_qp_delta was not 0. */
  private int changedQp = -2;

  CabacReader(Rbsp in, SliceFormat format, Macroblocks grid) {
    this.in = in;
    this.format = format;
    this.grid = grid;
    contexts = new CabacContexts(grid, format.type());
    bins = new CabacDecoder(in, format.cabacModel());
  }

  private static int[] digits(String text) {
    return text.chars().map(digit -> Character.digit(digit, 16)).toArray();
  }

  @Override
  public boolean skipped() {
    return bins.flag(contexts.skip());
  }

  @Override
  public int macroblockType() {
    return switch (format.type()) {
      case I -> intraType();
      case P -> typeInP();
      case B -> typeInB();
    };
  }

  private int typeInP() {
    if (bins.flag(P_TYPE)) {
      return intraType();
    }
    return bins.flag(P_TYPE + 1) ? 2 - bins.bin(P_TYPE + 3) : 3 * bins.bin(P_TYPE + 2);
  }

  /** Table 9-37. */
  private int typeInB() {
    if (!bins.flag(contexts.firstBinOfBType())) {
      return 0;
    }
    if (!bins.flag(B_TYPE + 3)) {
      return 1 + bins.bin(B_TYPE + 5);
    }
    int code = bins.bin(B_TYPE + 4);
    for (int i = 0; i < 3; i++) {
      code = code << 1 | bins.bin(B_TYPE + 5);
    }
    return switch (code) {
      case 13 -> intraType();
      case 14 -> 11;
      case 15 -> 22;
      default -> code < 8 ? code + 3 : (code << 1 | bins.bin(B_TYPE + 5)) - 4;
    };
  }

  /** Table 9-36. */
  private int intraType() {
    if (!bins.flag(contexts.firstBinOfIntraType())) {
      return format.firstIntraType();
    }
    if (bins.terminates()) {
      return format.firstIntraType() + I_PCM;
    }
    int luma = bins.bin(contexts.intra16x16(0));
    int chroma = bins.flag(contexts.intra16x16(1)) ? 1 + bins.bin(contexts.intra16x16(2)) : 0;
    int mode = 2 * bins.bin(contexts.intra16x16(3)) + bins.bin(contexts.intra16x16(4));
    return format.firstIntraType() + 1 + 12 * luma + 4 * chroma + mode;
  }

  /** Table 9-38. */
  @Override
  public int subMacroblockType() {
    if (format.type() == FrameType.P) {
      return bins.flag(21) ? 0 : !bins.flag(22) ? 1 : 3 - bins.bin(23);
    }
    if (!bins.flag(36)) {
      return 0;
    }
    if (!bins.flag(37)) {
      return 1 + bins.bin(39);
    }
    boolean high = bins.flag(38);
    if (high && bins.flag(39)) {
      return 11 + bins.bin(39);
    }
    return (high ? 7 : 3) + 2 * bins.bin(39) + bins.bin(39);
  }

  @Override
  public void pcmSamples() {
    format.readPcm(in, grid.content.levels);
    bins.restart();
  }

  @Override
  public boolean transform8x8() {
    return bins.flag(contexts.transform8x8());
  }

  @Override
  public int intraMode() {
    return bins.flag(68) ? -1 : bins.bin(69) + 2 * bins.bin(69) + 4 * bins.bin(69);
  }

  @Override
  public int chromaMode() {
    int mode = 0;
    while (mode < 3 && bins.flag(contexts.chromaMode(mode))) {
      mode++;
    }
    return mode;
  }

  @Override
  public int referenceIndex(int list, Partition part) {
    int size = format.listSize(list);
    int index = 0;
    while (index < size && bins.flag(contexts.referenceIndex(list, part, index))) {
      index++;
    }
    return in.atMost(size - 1, index);
  }

  @Override
  public int vectorDifference(int list, Partition part, int component) {
    int size = 0;
    while (size < 9 && bins.flag(contexts.vectorDifference(list, part, component, size))) {
      size++;
    }
    size += size == 9 ? bins.suffix(3) : 0;
    return size != 0 && bins.bypass() == 1 ? -size : size;
  }

  @Override
  public int codedBlockPattern() {
    int luma = 0;
    for (int quarter = 0; quarter < 4; quarter++) {
      luma |= bins.bin(contexts.lumaPattern(quarter, luma)) << quarter;
    }
    int chroma = bins.flag(contexts.chromaPattern(0)) ? 1 + bins.bin(contexts.chromaPattern(1)) : 0;
    return chroma << 4 | luma;
  }

  @Override
  public int qpDelta() {
    if (!bins.flag(QP_DELTA + (changedQp == grid.address - 1 ? 1 : 0))) {
      return 0;
    }
    changedQp = grid.address;
    int ones = 1;
    while (ones <= MAX_QP_DELTA_BINS && bins.flag(QP_DELTA + (ones == 1 ? 2 : 3))) {
      ones++;
    }
    in.atMost(MAX_QP_DELTA_BINS, ones);
    return ones % 2 == 1 ? (ones + 1) / 2 : -ones / 2;
  }

  /** 7.3.5.3.3. An 8x8 block has no coded_block_flag in 4:2:0. */
  @Override
  @SuppressWarnings("EnumOrdinal") // The order of the kinds is the standard's ctxBlockCat.
  public void residual(Block kind, int plane, int x, int y) {
    int category = kind.ordinal();
    boolean large = kind == Block.LUMA_8X8;
    if (!large && !bins.flag(contexts.codedBlock(category, plane, x, y))) {
      return;
    }
    int count = 0;
    int place = 0;
    for (; place < kind.coefficients - 1; place++) {
      if (bins.flag(SIGNIFICANT[category] + (large ? SIGNIFICANT_8X8[place] : place))) {
        if (bins.flag(LAST[category] + (large ? LAST_8X8[place] : place))) {
          break;
        }
        places[count++] = place;
      }
    }
    places[count++] = place;
    readLevels(LEVEL[category], count, kind.start(plane, x, y));
    for (int i = 0; i < (large ? 4 : 1); i++) {
      grid.setCount(plane, x + (i & 1), y + (i >> 1), count);
    }
  }

  private void readLevels(int base, int count, int start) {
    int ones = 0;
    int larger = 0;
    for (int i = count - 1; i >= 0; i--) {
      int size = 1;
      if (bins.flag(base + (larger > 0 ? 0 : Math.min(4, 1 + ones)))) {
        int context = base + 5 + Math.min(4, larger++);
        size++;
        while (size < 15 && bins.flag(context)) {
          size++;
        }
        size += size == 15 ? bins.suffix(0) : 0;
      } else {
        ones++;
      }
      grid.content.levels[start + places[i]] = bins.bypass() == 1 ? -size : size;
    }
  }

  @Override
  public SliceWriter.@Nullable Position position() {
    return in.position() > in.length()
        ? null
        : new SliceWriter.Position(in.position(), bins.range(), bins.offset());
  }

  @Override
  public boolean endsSlice() {
    return bins.terminates();
  }

  /** The last bit read is the stop bit, but x264 may set one more in the same byte. */
  @Override
  public boolean isAtStopBit() {
    int last = in.position() - 1;
    return last <= in.stopBit() && last >> 3 == in.stopBit() >> 3;
  }

  @Override
  public SyntaxWriter resume(BitBuffer out) {
    return new CabacWriter(bins.resume(out), format, grid, changedQp);
  }
}
