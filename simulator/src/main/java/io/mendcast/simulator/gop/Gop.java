package io.mendcast.simulator.gop;

import static com.google.common.base.Preconditions.checkArgument;

import io.mendcast.selection.model.DamageModel;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;

/**
 * A GOP in display order. A P frame depends on the I or P frame before it, and a B frame on those
 * on both sides, so B frames at the end depend on the next GOP's I frame.
 *
 * <p>Packet n carries frame n. Frames from {@link #length} on stand for the previous GOP's last B
 * frames, which the loss of this I frame damages too.
 */
public final class Gop {
  /**
   * With {@link GopRun#MAX_PARITY}, this fits one codeword and leaves the planners their margin.
   */
  private static final int MAX_LENGTH = 128;

  /** Only breaks ties: of two plans that save as many frames, the one that mends more wins. */
  private static final double OWN_COST = 0.01;

  private final String pattern;
  private final List<BitSet> damagedBy = new ArrayList<>();
  private final int trailing;

  /** Takes a pattern such as {@code IBBBPBBB}. */
  public Gop(String pattern) {
    checkArgument(
        pattern.matches("I[PB]*") && pattern.length() <= MAX_LENGTH,
        "is not a GOP; write one I, then up to %s of P and B, like IBBBPBBBPBBBPBBB",
        MAX_LENGTH - 1);
    this.pattern = pattern;
    int anchor = -1;
    for (int frame = 0; frame < pattern.length(); frame++) {
      BitSet frames = new BitSet();
      if (pattern.charAt(frame) == 'B') {
        frames.set(frame);
      } else {
        frames.set(anchor + 1, pattern.length());
        anchor = frame;
      }
      damagedBy.add(frames);
    }
    trailing = pattern.length() - 1 - anchor;
    damagedBy.get(0).set(pattern.length(), pattern.length() + trailing);
  }

  /** Returns the number of frames. */
  public int length() {
    return pattern.length();
  }

  char type(int frame) {
    return pattern.charAt(frame % length());
  }

  DamageModel damageModel() {
    double[] ownCost = new double[length()];
    Arrays.fill(ownCost, OWN_COST);
    return new DamageModel(damagedBy, ownCost);
  }

  BitSet damage(BitSet lost) {
    BitSet damaged = new BitSet();
    lost.stream().forEach(packet -> damaged.or(damagedBy.get(packet)));
    return damaged;
  }

  /** Returns the damage to this GOP's last B frames, numbered as the next GOP knows them. */
  BitSet carriedOver(BitSet damaged) {
    BitSet carried = new BitSet();
    damaged.get(length() - trailing, length()).stream().forEach(b -> carried.set(length() + b));
    return carried;
  }

  @Override
  public String toString() {
    return pattern;
  }
}
