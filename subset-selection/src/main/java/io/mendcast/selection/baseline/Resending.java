package io.mendcast.selection.baseline;

import static java.util.Objects.requireNonNull;

import io.mendcast.selection.model.DamageModel;
import io.mendcast.selection.model.Losses;
import io.mendcast.selection.model.Plan;
import io.mendcast.selection.model.Plan.Repair;
import io.mendcast.selection.model.Problem;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.TreeMap;

/** The baselines that send lost packets again. */
public final class Resending {
  private Resending() {}

  public static Plan atRandom(Problem problem, int count, SplittableRandom random) {
    List<Integer> lost = new ArrayList<>(losersByPacket(problem).keySet());
    Collections.shuffle(lost, new Random(random.nextLong()));
    return Plan.of(lost.stream().limit(count).map(Repair::resend).toList());
  }

  /**
   * Picks one packet at a time, the one whose arrival removes the most damage over all receivers.
   */
  public static Plan byDamageRemoved(Problem problem, int count) {
    Map<Integer, List<Integer>> losers = losersByPacket(problem);
    double[] gains = new double[problem.damage().packets()];
    BitSet resent = new BitSet();
    problem.receivers().forEach(receiver -> addGains(problem.damage(), receiver, resent, 1, gains));
    List<Repair> repairs = new ArrayList<>();
    while (repairs.size() < count && !losers.isEmpty()) {
      int packet =
          Collections.max(losers.keySet(), Comparator.comparingDouble(each -> gains[each]));
      List<Losses> served =
          requireNonNull(losers.remove(packet)).stream().map(problem.receivers()::get).toList();
      served.forEach(receiver -> addGains(problem.damage(), receiver, resent, -1, gains));
      resent.set(packet);
      served.forEach(receiver -> addGains(problem.damage(), receiver, resent, 1, gains));
      repairs.add(Repair.resend(packet));
    }
    return Plan.of(repairs);
  }

  /** A packet's arrival saves the frames that no other loss of that receiver damages. */
  private static void addGains(
      DamageModel damage, Losses receiver, BitSet resent, int sign, double[] gains) {
    int[] lost = Arrays.stream(receiver.lost()).filter(packet -> !resent.get(packet)).toArray();
    long[] once = damage.toWords(receiver.damaged());
    long[] twice = once.clone();
    long[][] frames = new long[lost.length][once.length];
    for (int i = 0; i < lost.length; i++) {
      damage.addFrames(lost[i], frames[i]);
      for (int word = 0; word < once.length; word++) {
        twice[word] |= once[word] & frames[i][word];
        once[word] |= frames[i][word];
      }
    }
    for (int i = 0; i < lost.length; i++) {
      double gain = damage.ownCost(lost[i]);
      for (int word = 0; word < once.length; word++) {
        gain += Long.bitCount(frames[i][word] & ~twice[word]);
      }
      gains[lost[i]] += sign * receiver.weight() * gain;
    }
  }

  private static Map<Integer, List<Integer>> losersByPacket(Problem problem) {
    Map<Integer, List<Integer>> losers = new TreeMap<>();
    for (int receiver = 0; receiver < problem.receivers().size(); receiver++) {
      for (int packet : problem.receivers().get(receiver).lost()) {
        losers.computeIfAbsent(packet, unused -> new ArrayList<>()).add(receiver);
      }
    }
    return losers;
  }
}
