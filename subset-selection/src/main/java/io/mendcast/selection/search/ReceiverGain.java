package io.mendcast.selection.search;

import io.mendcast.selection.model.DamageModel;
import io.mendcast.selection.model.Losses;
import java.util.Arrays;

/**
 * What one receiver gains from a choice among one block's candidates, and how many rows it needs to
 * collect that. This is the chapter's (5.6), weighed by the chance that the rows arrive.
 */
public final class ReceiverGain {
  /** The index of the receiver in the problem. */
  final int receiver;

  /** The block's candidates that it lacks, most important first. */
  public final int[] lost;

  /** The rows that it needs for the packets that the codeword has already. */
  public final int deficit;

  private final DamageModel damage;
  private final int[] packets;
  private final long[] background;
  private final long[] scratch;
  private final double damageNow;
  private final double weight;
  private final double[][] chance;

  /**
   * @param packets the packet of each of the block's candidates
   * @param inCodeword its losses among the packets that the codeword has already
   * @param background frames that stay damaged whatever this block does
   */
  ReceiverGain(
      SearchContext context,
      int receiver,
      int[] packets,
      int[] lost,
      int[] inCodeword,
      int deficit,
      long[] background) {
    Losses losses = context.problem().receivers().get(receiver);
    this.receiver = receiver;
    this.lost = lost;
    this.deficit = deficit;
    this.packets = packets;
    this.background = background;
    damage = context.problem().damage();
    weight = losses.weight();
    chance = context.arrival().at(losses.parityLoss());
    scratch = new long[background.length];
    int[] all = Arrays.copyOf(inCodeword, inCodeword.length + lost.length);
    for (int i = 0; i < lost.length; i++) {
      all[inCodeword.length + i] = packets[lost[i]];
    }
    damageNow = damage.damage(background, all) + DamageModel.count(background);
  }

  private ReceiverGain(ReceiverGain like, int deficit, double weight) {
    receiver = like.receiver;
    lost = like.lost;
    damage = like.damage;
    packets = like.packets;
    background = like.background;
    scratch = like.scratch;
    damageNow = like.damageNow;
    chance = like.chance;
    this.deficit = deficit;
    this.weight = weight;
  }

  /** Returns the same losses, standing for other receivers. */
  ReceiverGain with(int otherDeficit, double otherWeight) {
    return new ReceiverGain(this, otherDeficit, otherWeight);
  }

  double weight() {
    return weight;
  }

  /**
   * Returns the damage that {@code parity} rows over the chosen candidates are expected to remove.
   */
  double expectedGain(boolean[] chosen, int parity) {
    double odds = chanceByParity(need(chosen))[parity];
    if (odds == 0) {
      return 0;
    }
    System.arraycopy(background, 0, scratch, 0, scratch.length);
    double ownCost = 0;
    for (int candidate : lost) {
      if (!chosen[candidate]) {
        damage.addFrames(packets[candidate], scratch);
        ownCost += damage.ownCost(packets[candidate]);
      }
    }
    return odds * weight * (damageNow - DamageModel.count(scratch) - ownCost);
  }

  int need(boolean[] chosen) {
    int need = deficit;
    for (int candidate : lost) {
      need += chosen[candidate] ? 1 : 0;
    }
    return need;
  }

  double[] chanceByParity(int need) {
    return chance[Math.min(need, chance.length - 1)];
  }

  /** Returns, for each n, what it gains if it recovers its n most important candidates. */
  double[] gainByCount() {
    double[] gains = new double[lost.length + 1];
    System.arraycopy(background, 0, scratch, 0, scratch.length);
    double ownCost = 0;
    for (int count = lost.length; count >= 0; count--) {
      gains[count] = weight * (damageNow - DamageModel.count(scratch) - ownCost);
      if (count > 0) {
        damage.addFrames(packets[lost[count - 1]], scratch);
        ownCost += damage.ownCost(packets[lost[count - 1]]);
      }
    }
    return gains;
  }
}
