package io.mendcast.codec.h264.data;

/** Writes macroblocks that have no residual, in either entropy coding. */
interface SyntaxWriter {
  /** The intra_chroma_pred_mode that repeats the row above. */
  int VERTICAL_CHROMA = 2;

  /** Starts the current macroblock, which is complete if it is skipped. */
  void start(boolean skipped);

  /** Writes the type of P_L0_16x16 or B_Bi_16x16, or of four such quarters. */
  void interType(boolean quarters);

  void vectorDifference(int list, Partition part, int component, int value);

  void emptyPattern();

  /** Writes all of an Intra_16x16 macroblock that repeats the row above it, or else is flat. */
  void plainIntra(boolean vertical);

  /** Writes all of an I_PCM macroblock. */
  void pcm(byte[] samples);

  /** Ends the slice with its stop bit. */
  void finish();
}
