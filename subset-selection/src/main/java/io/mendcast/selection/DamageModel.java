package io.mendcast.selection;

import static com.google.common.base.Preconditions.checkArgument;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;

/**
 * What each packet's loss costs. Packets are numbered from 0, in the order sent.
 *
 * <p>The damage of several losses is the size of the union of their frames, plus the sum of their
 * own costs. Own costs carry audio and tables, and keep every packet worth repairing.
 */
public final class DamageModel {
  private final long[][] frames;
  private final double[] ownCost;
  private final double[] weight;
  private final int words;

  /**
   * @param frames for each packet, the frames that its loss damages
   * @param ownCost for each packet, what its loss costs besides, in frames
   */
  public DamageModel(List<BitSet> frames, double[] ownCost) {
    checkArgument(frames.size() == ownCost.length, "one own cost for each packet");
    int bits = frames.stream().mapToInt(BitSet::length).max().orElse(0);
    words = (bits + Long.SIZE - 1) / Long.SIZE;
    this.frames = new long[frames.size()][];
    this.ownCost = ownCost.clone();
    weight = new double[ownCost.length];
    for (int packet = 0; packet < weight.length; packet++) {
      this.frames[packet] = toWords(frames.get(packet));
      weight[packet] = frames.get(packet).cardinality() + ownCost[packet];
    }
  }

  /** Returns the number of packets. */
  public int packets() {
    return weight.length;
  }

  /** Returns the damage that these losses do together. */
  public double damage(int... lost) {
    return damage(new long[words], lost);
  }

  /** Returns the damage that the losses add to frames that are damaged already. */
  double damage(long[] damaged, int[] lost) {
    long[] union = damaged.clone();
    double cost = 0;
    for (int packet : lost) {
      addFrames(packet, union);
      cost += ownCost[packet];
    }
    return cost + count(union) - count(damaged);
  }

  /** Returns the packets, heaviest first; of equals, the earlier first. */
  public int[] byImportance(int[] packets) {
    // Weights are not negative, so their bits sort as they do.
    long[] keys = new long[packets.length];
    for (int i = 0; i < keys.length; i++) {
      long lightness = (long) Integer.MAX_VALUE - Float.floatToIntBits((float) weight[packets[i]]);
      keys[i] = lightness << Integer.SIZE | packets[i];
    }
    Arrays.sort(keys);
    int[] sorted = new int[keys.length];
    Arrays.setAll(sorted, i -> (int) keys[i]);
    return sorted;
  }

  double weight(int packet) {
    return weight[packet];
  }

  double ownCost(int packet) {
    return ownCost[packet];
  }

  long[] toWords(BitSet frameSet) {
    return Arrays.copyOf(frameSet.toLongArray(), words);
  }

  void addFrames(int packet, long[] union) {
    long[] own = frames[packet];
    for (int i = 0; i < union.length; i++) {
      union[i] |= own[i];
    }
  }

  static int count(long[] frameWords) {
    int count = 0;
    for (long word : frameWords) {
      count += Long.bitCount(word);
    }
    return count;
  }
}
