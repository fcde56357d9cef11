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

  /** A subset does better than the whole if over one receiver in so many would stay unserved. */
  private static final int UNSERVED = 10;

  /** With no repair to follow, a receiver may fail to decode this share of codewords. */
  public static final double LAST_CHANCE_FAILURE = 1e-4;

  /** So many receivers lose packets by one model. */
  public record Group(int receivers, LossModel loss) {}

  private UnaskedParity() {}

  /**
   * Returns the parity over all packets that is best sent ahead of the rounds, which may be none.
   * Each row spares some receivers a report, and the risk that their rounds fail. It is wasted if
   * nobody turns out to need it.
   *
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
    Plan most = most(packets, maxSpan, loss, receivers, allowance);
    int count = Math.max(1, most.repairs().size());
    double[] failures = loss.failures((packets + count - 1) / count, most.parity() / count);
    double frames =
        allowance.hasToSpare(most.parity()) ? FAILURE_FRAMES : damage.get().meanFrames();
    double lackingCost = REPORT_COST * Allowance.FLOOR_PRICE + OLDEST_SHARE * risk * frames;
    double[] gains = new double[failures.length];
    // If the allowance cannot complete the whole, later rows would go to a subset instead.
    double completed = servesNearlyAll(failures[failures.length - 1], receivers);
    for (int rows = 1; rows < gains.length; rows++) {
      double needed = 1 - Math.pow(1 - failures[rows - 1], receivers);
      double laterPrice = laterWorth(allowance.price().applyAsDouble(rows * count - 1));
      double served = Math.pow(1 - failures[rows], count) - Math.pow(1 - failures[rows - 1], count);
      gains[rows] =
          gains[rows - 1]
              + count * (needed * completed - UNASKED_COST) * laterPrice
              + receivers * served * completed * lackingCost;
    }
    return codewords(packets, count, count * allowance.inSteps(count).worthSending(gains));
  }

  /**
   * Returns the parity over all packets that is best sent where resends to single receivers mend
   * the rest. A row spares a resend to each receiver that still needs it.
   *
   * @param resendCost in rows
   */
  public static Plan beforeResends(
      int packets, int maxSpan, List<Group> groups, double resendCost, Allowance allowance) {
    if (groups.isEmpty()) {
      return Plan.EMPTY;
    }
    Plan most = most(packets, maxSpan, groups.get(groups.size() - 1).loss(), 1, allowance);
    int count = Math.max(1, most.repairs().size());
    double[] needing = new double[most.parity() / count + 1];
    for (Group group : groups) {
      double[] failures = group.loss().failures((packets + count - 1) / count, needing.length - 1);
      Arrays.setAll(needing, rows -> needing[rows] + group.receivers() * failures[rows]);
    }
    double[] gains = new double[needing.length];
    for (int rows = 1; rows < gains.length; rows++) {
      double resendPrice = resendCost * allowance.price().applyAsDouble(rows * count - 1);
      gains[rows] = gains[rows - 1] + count * needing[rows - 1] * laterWorth(resendPrice);
    }
    return codewords(packets, count, count * allowance.inSteps(count).worthSending(gains));
  }

  /**
   * Plans the parity that no repair will follow: enough over all packets, or if that is too dear,
   * over the prefixes that the loss model favours.
   */
  public static Planning withoutFeedback(
      int packets,
      Supplier<DamageModel> damage,
      int maxSpan,
      LossModel loss,
      Allowance allowance,
      SplittableRandom random) {
    Plan whole = whole(packets, maxSpan, loss, LAST_CHANCE_FAILURE);
    if (allowance.hasToSpare(whole.parity())) {
      return Planning.done(whole);
    }
    int count = Math.max(1, whole.repairs().size());
    double[] failures = loss.failures((packets + count - 1) / count, whole.parity() / count);
    double[] gains =
        Arrays.stream(failures)
            .map(failure -> count * (failures[0] - failure) * FAILURE_FRAMES)
            .toArray();
    int rows = allowance.inSteps(count).worthSending(gains);
    return failures[rows] < 1.0 / DRAWS
        ? Planning.done(codewords(packets, count, count * rows))
        : favoured(damage.get(), maxSpan, loss, allowance, random);
  }

  /** Returns the chance that few stay unserved, if each does with this probability. */
  private static double servesNearlyAll(double failure, int receivers) {
    int counted = Math.max(1, Math.min(receivers, DRAWS));
    int few = counted / UNSERVED;
    return 1 - LossModel.independent(Math.min(failure, 0.9)).failures(counted - few, few)[few];
  }

  /**
   * Returns what it is worth to spare a later packet. Above a frame, that might never be bought.
   */
  private static double laterWorth(double price) {
    return Math.min(1, price);
  }

  /** Returns the most parity that could be worth the lowest price, if the allowance has so much. */
  private static Plan most(
      int packets, int maxSpan, LossModel loss, int receivers, Allowance allowance) {
    Plan enough =
        whole(
            packets,
            maxSpan,
            loss,
            Allowance.FLOOR_PRICE / FAILURE_FRAMES / Math.max(1, receivers));
    return allowance.parity() < enough.parity()
        ? evenly(packets, maxSpan, allowance.parity())
        : enough;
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

  private static Planning favoured(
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
