package io.mendcast.selection.search;

/**
 * Some of a block's candidates, and the rows to send over them.
 *
 * @param gain the damage that this is expected to remove
 */
@SuppressWarnings("ArrayRecordComponent")
record Choice(Block block, boolean[] chosen, int parity, double gain) {
  /** Gains closer than this differ only by rounding. */
  static final double TOLERANCE = 1e-9;

  Choice orBetter(Choice other) {
    return other.gain > gain + TOLERANCE ? other : this;
  }
}
