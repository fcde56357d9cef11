package io.mendcast.codec.entropy;

import io.mendcast.codec.frames.FrameType;

/**
 * The adaptive probabilities of CABAC (9.3.1.1), which HEVC shares. A state is twice pStateIdx,
 * plus valMPS.
 */
public final class CabacModel {
  private static final int CONTEXTS = 436;
  private static final int[][] INITIAL = StandardTable.numbers("cabac-contexts.txt");
  private static final int[] LPS_RANGES = new int[64 * 4];
  private static final byte[] TRANSITIONS = new byte[256];
  private static final byte[] SHIFTS = new byte[512];

  static {
    for (int[] row : StandardTable.numbers("cabac-states.txt")) {
      System.arraycopy(row, 1, LPS_RANGES, 4 * row[0], 4);
      for (int mps = 0; mps < 2; mps++) {
        int state = 2 * row[0] + mps;
        TRANSITIONS[2 * state] = (byte) (state < 124 ? state + 2 : state);
        TRANSITIONS[2 * state + 1] = (byte) (2 * row[5] + (row[0] == 0 ? 1 - mps : mps));
      }
    }
    for (int range = 1; range < 256; range++) {
      SHIFTS[range] = (byte) (Integer.numberOfLeadingZeros(range) - 23);
    }
  }

  final byte[] states = new byte[CONTEXTS];

  /** Returns the states at the start of a slice of H.264. */
  public static CabacModel of(FrameType type, int cabacInit, int qp) {
    CabacModel model = new CabacModel();
    int column = type == FrameType.I ? 1 : 3 + 2 * cabacInit;
    for (int[] row : INITIAL) {
      model.initialise(row[0], row[column], row[column + 1], qp);
    }
    return model;
  }

  /** Sets a context from the slope m and the offset n that the standard gives for it. */
  public void initialise(int context, int m, int n, int qp) {
    int state = Math.max(1, Math.min(126, ((m * Math.max(0, Math.min(51, qp))) >> 4) + n));
    states[context] = (byte) (state <= 63 ? 2 * (63 - state) : 2 * (state - 64) + 1);
  }

  /** Returns the part of a range that stands for the less likely bin. */
  static int unlikelyRange(int state, int range) {
    return LPS_RANGES[(state >> 1) * 4 + (range >> 6 & 3)];
  }

  /** Returns the state after a bin, which was the less likely one if {@code unlikely} is 1. */
  static byte next(int state, int unlikely) {
    return TRANSITIONS[2 * state + unlikely];
  }

  /** Returns how often a range must be doubled to reach 256. */
  static int shift(int range) {
    return SHIFTS[range];
  }
}
