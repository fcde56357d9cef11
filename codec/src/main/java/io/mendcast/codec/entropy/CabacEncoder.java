package io.mendcast.codec.entropy;

import io.mendcast.codec.frames.BitBuffer;

/**
 * The arithmetic encoder of CABAC (9.3.4.2), which HEVC shares. The bits in the buffer always spell
 * the low end of the coder's interval, so a carry is a plain addition.
 */
public final class CabacEncoder {
  private final BitBuffer out;
  private final CabacModel model;
  private int range;

  /** Starts the data of a slice. The buffer must end at a whole byte. */
  public CabacEncoder(BitBuffer out, CabacModel model) {
    this(out.bits(9, 0), model, 510, 0);
  }

  /**
   * Goes on where a decoder stands, after the bits that it has read. Those spell a number that is
   * its offset above the low end of the interval.
   */
  public CabacEncoder(BitBuffer out, CabacModel model, int range, int offset) {
    this.out = out;
    this.model = model;
    this.range = range;
    out.add(-offset);
  }

  public void bin(int context, int bin) {
    int state = model.states[context];
    int unlikely = CabacModel.unlikelyRange(state, range);
    range -= unlikely;
    if (bin != (state & 1)) {
      out.add(range);
      range = unlikely;
    }
    model.states[context] = CabacModel.next(state, bin ^ (state & 1));
    renormalise();
  }

  public void bypass(int bin) {
    out.zeros(1).add(bin * range);
  }

  /** Writes the Exp-Golomb suffix of a large value (9.3.2.3). */
  public void suffix(int order, int value) {
    int rest = value;
    int bits = order;
    for (; rest >= 1 << bits; bits++) {
      bypass(1);
      rest -= 1 << bits;
    }
    bypass(0);
    while (bits-- > 0) {
      bypass(rest >> bits & 1);
    }
  }

  /** Writes a terminating bin of 0. */
  public void carryOn() {
    range -= 2;
    renormalise();
  }

  /** Writes a terminating bin of 1, whose last bit is the stop bit (9.3.4.5). */
  public void finish() {
    out.add(range - 2);
    out.setLastBit();
  }

  /** Writes the bin that announces I_PCM, then its samples, and starts afresh (9.3.1.2). */
  public void samples(byte[] samples) {
    finish();
    out.align(false).copy(samples, 0, Byte.SIZE * samples.length).bits(9, 0);
    range = 510;
  }

  private void renormalise() {
    int shift = CabacModel.shift(range);
    range <<= shift;
    out.zeros(shift);
  }
}
