package io.mendcast.selection.model;

import static com.google.common.base.Preconditions.checkArgument;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;

/**
 * What each packet's loss costs. Packets are numbered from 0, in the order sent.
 *
 * <p>The damage of several losses is the size of the union of their frames, plus the sum of their
 * own costs. Own costs carry audio and tables, and keep every packet worth repairing.
 */
public final class DamageModel {
  private final long[][] frames;
  private final double[] ownCost;
  private final int[] ranked;
  private final int[] rank;
  private final int words;

  /**
   * Makes a model whose packets rank by weight: the frames that each damages, plus its own cost.
   */
  public DamageModel(List<BitSet> frames, double[] ownCost) {
    this(frames, ownCost, 0);
  }

  /**
   * @param frames for each packet, the frames that its loss damages
   * @param ownCost for each packet, what its loss costs besides, in frames
   * @param loss the chance that a run of losses starts at a packet, which decides how packets rank
   */
  public DamageModel(List<BitSet> frames, double[] ownCost, double loss) {
    checkArgument(frames.size() == ownCost.length, "one own cost for each packet");
    int bits = frames.stream().mapToInt(BitSet::length).max().orElse(0);
    words = (bits + Long.SIZE - 1) / Long.SIZE;
    this.frames = new long[frames.size()][];
    this.ownCost = ownCost.clone();
    Arrays.setAll(this.frames, packet -> toWords(frames.get(packet)));
    ranked = Ranking.of(frames, ownCost, loss);
    rank = new int[ranked.length];
    for (int i = 0; i < ranked.length; i++) {
      rank[ranked[i]] = i;
    }
  }

  /** Returns the number of packets. */
  public int packets() {
    return rank.length;
  }

  /** Returns the damage that these losses do together. */
  public double damage(int... lost) {
    return damage(new long[words], lost);
  }

  /** Returns the damage that the losses add to frames that are damaged already. */
  public double damage(long[] damaged, int[] lost) {
    long[] union = damaged.clone();
    double cost = 0;
    for (int packet : lost) {
      addFrames(packet, union);
      cost += ownCost[packet];
    }
    return cost + count(union) - count(damaged);
  }

  /** Returns the mean damage of one loss. */
  public double meanFrames() {
    return IntStream.range(0, packets()).mapToDouble(this::damage).average().orElse(0);
  }

  /** Returns the packets, the most important first. */
  public int[] byImportance(int[] packets) {
    return Arrays.stream(packets)
        .map(packet -> rank[packet])
        .sorted()
        .map(i -> ranked[i])
        .toArray();
  }

  /** Returns the packet's place by importance, from 0. */
  public int rank(int packet) {
    return rank[packet];
  }

  public double ownCost(int packet) {
    return ownCost[packet];
  }

  public long[] toWords(BitSet frameSet) {
    return Arrays.copyOf(frameSet.toLongArray(), words);
  }

  public void addFrames(int packet, long[] union) {
    long[] own = frames[packet];
    for (int i = 0; i < union.length; i++) {
      union[i] |= own[i];
    }
  }

  public static int count(long[] frameWords) {
    int count = 0;
    for (long word : frameWords) {
      count += Long.bitCount(word);
    }
    return count;
  }
}
