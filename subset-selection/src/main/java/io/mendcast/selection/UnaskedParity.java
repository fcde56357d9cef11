package io.mendcast.selection;

import io.mendcast.selection.loss.LossModel;
import io.mendcast.selection.model.Allowance;
import io.mendcast.selection.model.Codeword;
import io.mendcast.selection.model.DamageModel;
import io.mendcast.selection.model.Losses;
import io.mendcast.selection.model.Plan;
import io.mendcast.selection.model.Plan.Repair;
import io.mendcast.selection.model.Planning;
import io.mendcast.selection.model.Problem;
import io.mendcast.selection.regions.Regions;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/** Plans parity that goes out before any report, from a loss model (section 5.5.2). */
public final class UnaskedParity {
  /** Loss patterns drawn to choose among prefixes: more is steadier and slower. */
  private static final int DRAWS = 128;

  private UnaskedParity() {}

  /**
   * Returns parity over all packets, enough that a receiver fails to decode a codeword with at most
   * the given probability, whatever that costs.
   */
  public static Plan whole(int packets, int maxSpan, LossModel loss, double failure) {
    for (int count = 1; ; count++) {
      int longest = (packets + count - 1) / count;
      if (longest >= Math.min(maxSpan + 1L, Codeword.MAX_SYMBOLS)) {
        continue;
      }
      int parity = loss.parityFor(longest, failure);
      if (longest + Math.max(parity, Regions.rowsToReserve(parity)) <= Codeword.MAX_SYMBOLS
          || longest == 1) {
        return codewords(packets, count, parity * count);
      }
    }
  }

  /**
   * Starts a search for the prefixes that the loss model favours, for when {@link #whole} is too
   * dear.
   */
  public static Planning favoured(
      DamageModel damage,
      int maxSpan,
      LossModel loss,
      Allowance allowance,
      SplittableRandom random) {
    LossModel.Channel channel = loss.channel(random.nextLong());
    List<Losses> draws = new ArrayList<>();
    for (int i = 0; i < DRAWS; i++) {
      int[] lost = IntStream.range(0, damage.packets()).filter(packet -> channel.drops()).toArray();
      draws.add(new Losses(lost, new BitSet(), new int[0], loss.rate(), 1.0 / DRAWS));
    }
    return Scheme.PREFIX.start(
        new Problem(damage, draws, List.of(), maxSpan, true), allowance, random);
  }

  /**
   * Pads a thin sample of a large group. Each receiver is joined by others like it, whose losses
   * from packet {@code from} on are drawn from the model, so that the plan does not follow the
   * sample's luck.
   */
  public static Problem padded(Problem thin, int from, LossModel loss, SplittableRandom random) {
    LossModel.Channel channel = loss.channel(random.nextLong());
    int copies = (4 * DRAWS - 1) / thin.receivers().size() + 1;
    List<Losses> padded = new ArrayList<>();
    for (Losses real : thin.receivers()) {
      for (int copy = 0; copy < copies; copy++) {
        IntStream drawn =
            IntStream.range(from, thin.damage().packets()).filter(packet -> channel.drops());
        int[] lost =
            copy == 0
                ? real.lost()
                : IntStream.concat(
                        Arrays.stream(real.lost()).filter(packet -> packet < from), drawn)
                    .toArray();
        int[] deficits = real.deficits().clone();
        for (int i = 0; i < deficits.length; i++) {
          Codeword codeword = thin.codewords().get(i);
          if (codeword.proposed()) {
            deficits[i] =
                (int)
                    Arrays.stream(lost)
                        .filter(packet -> Arrays.binarySearch(codeword.members(), packet) >= 0)
                        .count();
          }
        }
        padded.add(
            new Losses(lost, real.damaged(), deficits, real.parityLoss(), real.weight() / copies));
      }
    }
    return new Problem(thin.damage(), padded, thin.codewords(), thin.maxSpan(), true);
  }

  /** Returns so much parity, shared evenly among the fewest codewords that hold all packets. */
  public static Plan evenly(int packets, int maxSpan, int parity) {
    int count = 1;
    while (count < packets
        && (packets > (long) maxSpan * count
            || (packets + count - 1) / count + (parity + count - 1) / count
                > Codeword.MAX_SYMBOLS)) {
      count++;
    }
    return codewords(packets, count, parity);
  }

  private static Plan codewords(int packets, int count, int parity) {
    List<Repair> repairs = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      int[] subset = IntStream.range(packets * i / count, packets * (i + 1) / count).toArray();
      int rows =
          Math.min(
              parity * (i + 1) / count - parity * i / count, Codeword.MAX_SYMBOLS - subset.length);
      if (rows > 0 && subset.length > 0) {
        repairs.add(new Repair(Repair.NEW, subset, rows));
      }
    }
    return Plan.of(repairs);
  }
}
