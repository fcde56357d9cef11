package io.mendcast.codec.h264.data;

import io.mendcast.codec.entropy.CavlcCodes;
import io.mendcast.codec.frames.BitBuffer;
import io.mendcast.codec.frames.FrameType;

/** Writes syntax elements for a slice that does not use CABAC. */
final class CavlcWriter implements SyntaxWriter {
  /** Values of mb_type. Those of one whole partition are the same in sub_mb_type. */
  private static final int BI = 3;

  private static final int QUARTERS_IN_P = 3;
  private static final int QUARTERS_IN_B = 22;
  private static final int VERTICAL_INTRA = 1;
  private static final int FLAT_INTRA = 3;
  private static final int I_PCM = 25;

  private final BitBuffer out;
  private final SliceFormat format;
  private final Macroblocks grid;
  private boolean afterRun;
  private int skips;

  /** {@code afterRun} says that the buffer ends in an mb_skip_run, so a macroblock must follow. */
  CavlcWriter(BitBuffer out, SliceFormat format, Macroblocks grid, boolean afterRun) {
    this.out = out;
    this.format = format;
    this.grid = grid;
    this.afterRun = afterRun;
  }

  @Override
  public void start(boolean skipped) {
    if (skipped) {
      skips++;
      return;
    }
    if (format.type() != FrameType.I && !afterRun) {
      out.ue(skips);
    }
    skips = 0;
    afterRun = false;
  }

  @Override
  public void interType(boolean quarters) {
    boolean inB = format.type() == FrameType.B;
    int whole = inB ? BI : 0;
    out.ue(!quarters ? whole : inB ? QUARTERS_IN_B : QUARTERS_IN_P);
    for (int quarter = 0; quarters && quarter < 4; quarter++) {
      out.ue(whole);
    }
  }

  @Override
  public void vectorDifference(int list, Partition part, int component, int value) {
    out.se(value);
  }

  @Override
  public void emptyPattern() {
    out.ue(0);
  }

  @Override
  public void pcm(byte[] samples) {
    out.ue(format.firstIntraType() + I_PCM).align(false);
    out.copy(samples, 0, Byte.SIZE * samples.length);
  }

  @Override
  public void plainIntra(boolean vertical) {
    out.ue(format.firstIntraType() + (vertical ? VERTICAL_INTRA : FLAT_INTRA));
    out.ue(vertical ? VERTICAL_CHROMA : 0); // intra_chroma_pred_mode
    out.se(0); // mb_qp_delta
    CavlcCodes.writeEmptyToken(out, grid.expectedCount(Macroblocks.LUMA, 0, 0));
  }

  @Override
  public void finish() {
    if (skips > 0) {
      out.ue(skips);
    }
    out.flag(true);
  }
}
