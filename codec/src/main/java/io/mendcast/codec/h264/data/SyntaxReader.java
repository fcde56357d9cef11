package io.mendcast.codec.h264.data;

import io.mendcast.codec.frames.BitBuffer;
import io.mendcast.codec.h264.intra.MacroblockContent;
import org.jspecify.annotations.Nullable;

/** The syntax elements of the current macroblock, in either entropy coding. */
interface SyntaxReader {
  /** The kinds of residual block, in the order of ctxBlockCat (table 9-42). */
  enum Block {
    LUMA_DC(16),
    LUMA_AC(15),
    LUMA_4X4(16),
    CHROMA_DC(4),
    CHROMA_AC(15),
    LUMA_8X8(64);

    final int coefficients;

    Block(int coefficients) {
      this.coefficients = coefficients;
    }

    /** Returns where the first coefficient of such a block goes in a macroblock's content. */
    int start(int plane, int x, int y) {
      return switch (this) {
        case LUMA_DC -> MacroblockContent.LUMA_DC;
        case LUMA_AC -> 16 * MacroblockContent.lumaIndex(x, y) + 1;
        case LUMA_4X4, LUMA_8X8 -> 16 * MacroblockContent.lumaIndex(x, y);
        case CHROMA_DC -> MacroblockContent.CHROMA_DC + 4 * (plane - Macroblocks.CB_DC);
        case CHROMA_AC ->
            MacroblockContent.CHROMA_AC + 64 * (plane - Macroblocks.CB_AC) + 16 * (2 * y + x) + 1;
      };
    }
  }

  boolean skipped();

  int macroblockType();

  int subMacroblockType();

  void pcmSamples();

  boolean transform8x8();

  /** Returns rem_intra_pred_mode, or -1 if the block has the likeliest mode. */
  int intraMode();

  int chromaMode();

  int referenceIndex(int list, Partition part);

  /** Reads mvd: component 0 is across, and 1 is down. */
  int vectorDifference(int list, Partition part, int component);

  int codedBlockPattern();

  int qpDelta();

  /** Reads a block of a plane, and notes its coefficients and their number in the grid. */
  void residual(Block kind, int plane, int x, int y);

  /**
   * Returns the state after the current macroblock, or null if that used bits which are missing.
   */
  SliceWriter.@Nullable Position position();

  /** Moves past the current macroblock, and tells whether it was the last of the slice. */
  boolean endsSlice();

  /** Tells whether a slice that has ended did so at its stop bit. */
  boolean isAtStopBit();

  /** Returns a writer that goes on from the current macroblock, after the bits in the buffer. */
  SyntaxWriter resume(BitBuffer out);
}
