package io.mendcast.codec.entropy;

import io.mendcast.codec.frames.BitBuffer;

/** The arithmetic decoder of CABAC (9.3.3.2). */
public final class CabacDecoder {
  private final CabacModel model;
  private final Rbsp in;
  private int range;
  private int offset;

  public CabacDecoder(Rbsp in, CabacModel model) {
    this.in = in;
    this.model = model;
    restart();
  }

  /** Starts at the next byte, as at the start of a slice and after I_PCM samples (9.3.1.2). */
  public void restart() {
    in.seek((in.position() + 7) & ~7);
    range = 510;
    offset = in.atMost(509, in.bits(9));
  }

  public int range() {
    return range;
  }

  public int offset() {
    return offset;
  }

  /**
   * Returns an encoder that goes on from here, after the bits that were read and are in a buffer.
   */
  public CabacEncoder resume(BitBuffer out) {
    return new CabacEncoder(out, model, range, offset);
  }

  public int bin(int context) {
    byte[] states = model.states;
    int state = states[context];
    int unlikely = CabacModel.unlikelyRange(state, range);
    range -= unlikely;
    int wasUnlikely = 0;
    if (offset >= range) {
      offset -= range;
      range = unlikely;
      wasUnlikely = 1;
    }
    states[context] = CabacModel.next(state, wasUnlikely);
    if (range < 256) {
      renormalise();
    }
    return (state & 1) ^ wasUnlikely;
  }

  public boolean flag(int context) {
    return bin(context) != 0;
  }

  public int bypass() {
    offset = offset << 1 | in.bit();
    if (offset < range) {
      return 0;
    }
    offset -= range;
    return 1;
  }

  /** Reads the Exp-Golomb suffix of a large value (9.3.2.3). */
  public int suffix(int order) {
    int value = 0;
    int bits = order;
    while (!in.isRejected() && bypass() == 1) {
      value += 1 << bits;
      bits = in.atMost(24, bits + 1);
    }
    while (bits-- > 0) {
      value += bypass() << bits;
    }
    return value;
  }

  public boolean terminates() {
    range -= 2;
    if (offset >= range) {
      return true;
    }
    renormalise();
    return false;
  }

  private void renormalise() {
    int shift = CabacModel.shift(range);
    range <<= shift;
    offset = offset << shift | in.bits(shift);
  }
}
