package io.mendcast.codec.h264.data;

import io.mendcast.codec.entropy.CavlcCodes;
import io.mendcast.codec.entropy.Rbsp;
import io.mendcast.codec.frames.BitBuffer;
import io.mendcast.codec.frames.FrameType;
import org.jspecify.annotations.Nullable;

/** Reads syntax elements as Exp-Golomb codes (9.1), and residuals as CAVLC (9.2). */
final class CavlcReader implements SyntaxReader {
  /** coded_block_pattern for each code number (table 9-4). */
  private static final int[] INTRA_PATTERNS = {
    47, 31, 15, 0, 23, 27, 29, 30, 7, 11, 13, 14, 39, 43, 45, 46, 16, 3, 5, 10, 12, 19, 21, 26, 28,
    35, 37, 42, 44, 1, 2, 4, 8, 17, 18, 20, 24, 6, 9, 22, 25, 32, 33, 34, 36, 40, 38, 41
  };

  private static final int[] INTER_PATTERNS = {
    0, 16, 1, 2, 4, 8, 32, 3, 5, 10, 12, 15, 47, 7, 11, 13, 14, 6, 9, 31, 35, 37, 42, 44, 33, 34,
    36, 40, 39, 43, 45, 46, 17, 18, 20, 24, 19, 21, 26, 28, 23, 27, 29, 30, 22, 25, 38, 41
  };

  private static final int RUN_NOT_READ = -1;

  private final Rbsp in;
  private final SliceFormat format;
  private final Macroblocks grid;

  /** The coefficients of the current block that are not 0, from the last to the first. */
  private final int[] levels = new int[16];

  /** What is left of mb_skip_run. */
  private int skipsLeft = RUN_NOT_READ;

  CavlcReader(Rbsp in, SliceFormat format, Macroblocks grid) {
    this.in = in;
    this.format = format;
    this.grid = grid;
  }

  @Override
  public boolean skipped() {
    if (skipsLeft == RUN_NOT_READ) {
      skipsLeft = in.ue(grid.size - grid.address);
    }
    return skipsLeft-- > 0;
  }

  @Override
  public int macroblockType() {
    return in.ue(format.firstIntraType() + 25);
  }

  @Override
  public int subMacroblockType() {
    return in.ue(format.type() == FrameType.P ? 3 : 12);
  }

  @Override
  public void pcmSamples() {
    format.readPcm(in, grid.content.levels);
  }

  @Override
  public boolean transform8x8() {
    return in.bits(1) == 1;
  }

  @Override
  public int intraMode() {
    return in.bits(1) == 1 ? -1 : in.bits(3);
  }

  @Override
  public int chromaMode() {
    return in.ue(3);
  }

  @Override
  public int referenceIndex(int list, Partition part) {
    int size = format.listSize(list);
    return size == 2 ? 1 - in.bits(1) : in.ue(size - 1);
  }

  @Override
  public int vectorDifference(int list, Partition part, int component) {
    return in.se();
  }

  @Override
  public int codedBlockPattern() {
    return (grid.is(Macroblocks.INTRA) ? INTRA_PATTERNS : INTER_PATTERNS)[in.ue(47)];
  }

  @Override
  public int qpDelta() {
    return in.se();
  }

  /** 7.3.5.3.2. An 8x8 block is coded as four of 4x4, which take its coefficients in turn. */
  @Override
  public void residual(Block kind, int plane, int x, int y) {
    int start = kind.start(plane, x, y);
    if (kind == Block.LUMA_8X8) {
      for (int i = 0; i < 4; i++) {
        readBlock(Block.LUMA_4X4, plane, x + (i & 1), y + (i >> 1), start + i, 4);
      }
    } else {
      readBlock(kind, plane, x, y, start, 1);
    }
  }

  private void readBlock(Block kind, int plane, int x, int y, int start, int stride) {
    boolean chromaDc = kind == Block.CHROMA_DC;
    int neighbours = kind == Block.LUMA_DC ? Macroblocks.LUMA : plane;
    int token = CavlcCodes.token(in, chromaDc ? -1 : grid.expectedCount(neighbours, x, y));
    int count = in.atMost(kind.coefficients, token >> 2);
    if (count == 0) {
      return;
    }
    grid.setCount(plane, x, y, count);
    readLevels(count, token & 3);
    int zeros = count == kind.coefficients ? 0 : CavlcCodes.totalZeros(in, count, chromaDc);
    zeros = in.atMost(kind.coefficients - count, zeros);
    for (int i = 0; i < count; i++) {
      grid.content.levels[start + stride * (count - 1 - i + zeros)] = levels[i];
      if (i < count - 1 && zeros > 0) {
        zeros -= in.atMost(zeros, CavlcCodes.runBefore(in, zeros));
      }
    }
  }

  /** 9.2.2. The size of each level sets the length of the next one's suffix. */
  private void readLevels(int count, int trailingOnes) {
    for (int i = 0; i < trailingOnes; i++) {
      levels[i] = 1 - 2 * in.bits(1);
    }
    int suffixLength = count > 10 && trailingOnes < 3 ? 1 : 0;
    for (int i = trailingOnes; i < count; i++) {
      int prefix = in.zerosBeforeOne();
      int suffixBits =
          prefix >= 15 ? prefix - 3 : prefix == 14 && suffixLength == 0 ? 4 : suffixLength;
      int code = (Math.min(15, prefix) << suffixLength) + in.bits(suffixBits);
      code += prefix >= 15 && suffixLength == 0 ? 15 : 0;
      code += prefix >= 16 ? (1 << (prefix - 3)) - 4096 : 0;
      code += i == trailingOnes && trailingOnes < 3 ? 2 : 0;
      levels[i] = code % 2 == 0 ? code / 2 + 1 : -(code / 2 + 1);
      suffixLength = Math.max(1, suffixLength);
      if (code / 2 + 1 > 3 << (suffixLength - 1) && suffixLength < 6) {
        suffixLength++;
      }
    }
  }

  @Override
  public SliceWriter.@Nullable Position position() {
    return in.position() > in.stopBit() ? null : new SliceWriter.Position(in.position(), 0, 0);
  }

  @Override
  public boolean endsSlice() {
    return skipsLeft <= 0 && in.position() >= in.stopBit();
  }

  @Override
  public boolean isAtStopBit() {
    return in.position() == in.stopBit();
  }

  @Override
  public SyntaxWriter resume(BitBuffer out) {
    return new CavlcWriter(out, format, grid, skipsLeft == 0);
  }
}
