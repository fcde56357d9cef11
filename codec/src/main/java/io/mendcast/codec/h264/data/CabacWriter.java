package io.mendcast.codec.h264.data;

import static io.mendcast.codec.h264.data.CabacContexts.B_TYPE;
import static io.mendcast.codec.h264.data.CabacContexts.P_TYPE;
import static io.mendcast.codec.h264.data.CabacContexts.QP_DELTA;

import io.mendcast.codec.entropy.CabacEncoder;
import io.mendcast.codec.frames.FrameType;

/** Writes syntax elements as the bins of CABAC (9.3.2). */
final class CabacWriter implements SyntaxWriter {
  /** The last four bins of mb_type in a B slice (table 9-37). */
  private static final int BI_16X16 = 0b0000;

  private static final int INTRA_IN_B = 0b1101;
  private static final int QUARTERS_IN_B = 0b1111;

  /** The contexts and bins of two kinds of sub_mb_type (table 9-38). */
  private static final int[][] L0_8X8 = {{21, 1}};

  private static final int[][] BI_8X8 = {{36, 1}, {37, 1}, {38, 0}, {39, 0}, {39, 0}};

  private final CabacEncoder bins;
  private final SliceFormat format;
  private final Macroblocks grid;
  private final CabacContexts contexts;
  private final int changedQp;

  /** {@code changedQp} is the last macroblock whose mb_qp_delta was not 0. */
  CabacWriter(CabacEncoder bins, SliceFormat format, Macroblocks grid, int changedQp) {
    this.bins = bins;
    this.format = format;
    this.grid = grid;
    this.changedQp = changedQp;
    contexts = new CabacContexts(grid, format.type());
  }

  @Override
  public void start(boolean skipped) {
    if (grid.address != format.firstMacroblock()) {
      bins.carryOn(); // end_of_slice_flag of the one before
    }
    if (format.type() != FrameType.I) {
      bins.bin(contexts.skip(), skipped ? 1 : 0);
    }
  }

  @Override
  public void interType(boolean quarters) {
    boolean inB = format.type() == FrameType.B;
    if (inB) {
      typeInB(quarters ? QUARTERS_IN_B : BI_16X16);
    } else {
      bins.bin(P_TYPE, 0);
      bins.bin(P_TYPE + 1, 0);
      bins.bin(P_TYPE + 2, quarters ? 1 : 0);
    }
    for (int quarter = 0; quarters && quarter < 4; quarter++) {
      for (int[] bin : inB ? BI_8X8 : L0_8X8) {
        bins.bin(bin[0], bin[1]);
      }
    }
  }

  private void typeInB(int code) {
    bins.bin(contexts.firstBinOfBType(), 1);
    bins.bin(B_TYPE + 3, 1);
    for (int bit = 3; bit >= 0; bit--) {
      bins.bin(B_TYPE + (bit == 3 ? 4 : 5), code >> bit & 1);
    }
  }

  @Override
  public void vectorDifference(int list, Partition part, int component, int value) {
    int size = Math.abs(value);
    for (int bin = 0; bin <= Math.min(size, 8); bin++) {
      bins.bin(contexts.vectorDifference(list, part, component, bin), bin < size ? 1 : 0);
    }
    if (size >= 9) {
      bins.suffix(3, size - 9);
    }
    if (size != 0) {
      bins.bypass(value < 0 ? 1 : 0);
    }
  }

  @Override
  public void emptyPattern() {
    for (int quarter = 0; quarter < 4; quarter++) {
      bins.bin(contexts.lumaPattern(quarter, 0), 0);
    }
    bins.bin(contexts.chromaPattern(0), 0);
  }

  @Override
  public void pcm(byte[] samples) {
    startIntraType();
    bins.samples(samples);
  }

  private void startIntraType() {
    if (format.type() == FrameType.P) {
      bins.bin(P_TYPE, 1);
    } else if (format.type() == FrameType.B) {
      typeInB(INTRA_IN_B);
    }
    bins.bin(contexts.firstBinOfIntraType(), 1);
  }

  @Override
  public void plainIntra(boolean vertical) {
    startIntraType();
    bins.carryOn(); // not I_PCM
    bins.bin(contexts.intra16x16(0), 0);
    bins.bin(contexts.intra16x16(1), 0);
    bins.bin(contexts.intra16x16(3), vertical ? 0 : 1);
    bins.bin(contexts.intra16x16(4), 0);
    int chromaMode = vertical ? VERTICAL_CHROMA : 0;
    for (int bin = 0; bin <= chromaMode; bin++) {
      bins.bin(contexts.chromaMode(bin), bin < chromaMode ? 1 : 0);
    }
    bins.bin(QP_DELTA + (changedQp == grid.address - 1 ? 1 : 0), 0);
    bins.bin(contexts.codedBlock(0, Macroblocks.LUMA_DC, 0, 0), 0);
  }

  @Override
  public void finish() {
    bins.finish();
  }
}
