package io.mendcast.codec.h264.intra;

/** What the syntax of the current macroblock says of its samples. A reader fills it in place. */
public final class MacroblockContent {
  /** Where blocks start in {@link #levels}, after those of luma. They follow in coding order. */
  public static final int CHROMA_AC = 256;

  public static final int LUMA_DC = 384;
  public static final int CHROMA_DC = 400;

  /** The samples of an I_PCM macroblock in 8-bit 4:2:0. */
  public static final int SAMPLES = 384;

  /** How a macroblock is predicted. */
  public enum Kind {
    INTER,
    INTRA_4X4,
    INTRA_8X8,
    INTRA_16X16,
    PCM
  }

  public Kind kind = Kind.INTER;

  /** For each block, rem_intra_pred_mode, or -1 for the likeliest mode. For 16x16, the one mode. */
  public final int[] modes = new int[16];

  public int chromaMode;
  public int qpDelta;

  /** The coefficients in scanning order, or the samples of I_PCM. Their user clears them. */
  public final int[] levels = new int[CHROMA_DC + 8];

  /** Returns the place in coding order of a 4x4 block of luma. */
  public static int lumaIndex(int x, int y) {
    return 8 * (y >> 1) + 4 * (x >> 1) + 2 * (y & 1) + (x & 1);
  }
}
