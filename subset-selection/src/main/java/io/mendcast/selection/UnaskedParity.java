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
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** Plans parity that goes out before any report, from a loss model (section 5.5.2). */
public final class UnaskedParity {
  /** Loss patterns drawn to choose among prefixes: more is steadier and slower. */
  private static final int DRAWS = 128;

  /** A report costs about this share of a row: its bytes, and its turn on a shared medium. */
  private static final double REPORT_COST = 0.1;

  /** A codeword that stays undecoded damages about half a GOP, of a usual 30 frames. */
  private static final double FAILURE_FRAMES = 15;

  /** A row that goes out unasked is this much dearer than one that reports have shaped. */
  private static final double UNASKED_COST = 0.03;

  /** The risk is that of a window's oldest packets, about this share. The rest get more rounds. */
  private static final double OLDEST_SHARE = 0.3;

  /** If at most this share of receivers fail to decode the whole, no subset would do better. */
  private static final double MAX_UNSERVED = 0.1;

  private UnaskedParity() {}

  /**
   * Returns the parity over all packets that is best sent ahead of the rounds, which may be none.
   * Each row spares some receivers a report, and the risk that their rounds fail. It is wasted if
   * nobody turns out to need it.
   *
   * @param damage is asked only if the budget is short
   * @param risk the chance that the rounds fail a receiver
   */
  public static Plan beforeReports(
      int packets,
      Supplier<DamageModel> damage,
      int maxSpan,
      LossModel loss,
      int receivers,
      double risk,
      Allowance allowance) {
    if (receivers == 0) {
      return Plan.EMPTY;
    }
    Plan enough = whole(packets, maxSpan, loss, Allowance.FLOOR_PRICE / FAILURE_FRAMES / receivers);
    int paid = Math.min(allowance.parity(), allowance.likely());
    Plan most = paid < enough.parity() ? evenly(packets, maxSpan, paid) : enough;
    int count = Math.max(1, most.repairs().size());
    double[] failures = loss.failures((packets + count - 1) / count, enough.parity() / count);
    double lackingCost = REPORT_COST + OLDEST_SHARE * risk * FAILURE_FRAMES / Allowance.FLOOR_PRICE;
    int best = 0;
    double least = Double.POSITIVE_INFINITY;
    double wasted = 0;
    double needed = 0;
    int surelyNeeded = 0;
    for (int rows = 0; rows < failures.length; rows++) {
      double cost =
          count * wasted + receivers * (1 - Math.pow(1 - failures[rows], count)) * lackingCost;
      if (cost < least) {
        least = cost;
        best = rows;
      }
      double unneeded = Math.pow(1 - failures[rows], receivers);
      wasted += unneeded + UNASKED_COST;
      needed += 1 - unneeded;
      surelyNeeded += unneeded < UNASKED_COST ? 1 : 0;
    }
    // A budget that leaves many unserved is better spent on a subset, once the losses are known.
    boolean affordable = allowance.hasToSpare((int) Math.ceil(count * Math.max(best, needed)));
    if (!affordable) {
      best = Math.min(Math.min(best, surelyNeeded), paid / count);
      double served = count * receivers * (failures[0] - failures[best]);
      affordable =
          failures[best] <= MAX_UNSERVED
              && served * meanDamage(damage.get(), 1 + (int) (loss.rate() * packets / count))
                  >= allowance.cost(best * count);
    }
    return best > 0 && affordable ? codewords(packets, count, best * count) : Plan.EMPTY;
  }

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
    int copies = 4 * DRAWS / thin.receivers().size();
    if (copies < 2) {
      return thin;
    }
    List<Losses> padded = new ArrayList<>();
    for (Losses real : thin.receivers()) {
      List<int[]> alike = new ArrayList<>(List.of(real.lost()));
      for (int copy = 1; copy < copies; copy++) {
        IntStream before = Arrays.stream(real.lost()).filter(packet -> packet < from);
        IntStream drawn =
            IntStream.range(from, thin.damage().packets()).filter(packet -> channel.drops());
        int[] lost = IntStream.concat(before, drawn).toArray();
        // The sample's weights count only receivers that lack something.
        if (lost.length > 0) {
          alike.add(lost);
        }
      }
      for (int[] lost : alike) {
        int[] deficits = deficits(thin.codewords(), real, lost);
        double weight = real.weight() / alike.size();
        padded.add(new Losses(lost, real.damaged(), deficits, real.parityLoss(), weight));
      }
    }
    return new Problem(thin.damage(), padded, thin.codewords(), thin.maxSpan(), true);
  }

  /** Returns about what so many losses damage, by trying evenly spaced sets of them. */
  private static double meanDamage(DamageModel damage, int losses) {
    int spacing = Math.max(1, damage.packets() / losses);
    return IntStream.range(0, spacing)
        .mapToObj(
            first -> IntStream.iterate(first, at -> at < damage.packets(), at -> at + spacing))
        .mapToDouble(lost -> damage.damage(lost.toArray()))
        .average()
        .orElse(0);
  }

  /** Returns the rows that a receiver like {@code real} would need, had it lost these packets. */
  private static int[] deficits(List<Codeword> codewords, Losses real, int[] lost) {
    int[] deficits = real.deficits().clone();
    for (int i = 0; i < deficits.length; i++) {
      int[] members = codewords.get(i).members();
      if (codewords.get(i).proposed()) {
        deficits[i] =
            (int)
                Arrays.stream(lost).filter(each -> Arrays.binarySearch(members, each) >= 0).count();
      }
    }
    return deficits;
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
