package io.mendcast.selection;

import io.mendcast.selection.Plan.Repair;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The choice for one codeword: which of a region's candidates to put under it. A new codeword is
 * the extension of an empty one, so every search serves both. Candidates are numbered by
 * importance, and a choice is a flag for each.
 */
final class Block {
  private static final Codeword EMPTY =
      new Codeword(new int[0], Codeword.MAX_SYMBOLS, Codeword.MAX_SYMBOLS);

  private final Setting setting;
  private final Region region;
  private final int from;
  private final int to;
  private final int codewordIndex;
  private final Codeword codeword;
  private final int[] packets;
  private final List<Stake> reporters = new ArrayList<>();
  private final List<Stake> stakes;
  private int losses;
  private int greatestNeed;
  private int @Nullable [][] losers;

  /** {@code background} gives the frames that stay damaged at a receiver whatever is done here. */
  Block(Setting setting, Region region, int codewordIndex, IntFunction<long[]> background) {
    Problem problem = setting.problem();
    this.setting = setting;
    this.codewordIndex = codewordIndex;
    boolean fresh = codewordIndex == Repair.NEW;
    codeword = fresh ? EMPTY : problem.codewords().get(codewordIndex);
    this.region = region;
    from = region.from();
    // Codewords that share a region can make it longer than a new subset may be.
    int length = Math.min(region.to() - from, fresh ? problem.maxSpan() : Integer.MAX_VALUE);
    to = from + length;
    packets =
        problem
            .damage()
            .byImportance(
                packetsWhere(packet -> region.packets().get(packet) && !inCodeword(packet)));
    int[] candidateAt = new int[length];
    Arrays.fill(candidateAt, -1);
    for (int candidate = 0; candidate < packets.length; candidate++) {
      candidateAt[packets[candidate] - from] = candidate;
    }
    for (int receiver = 0; receiver < problem.receivers().size(); receiver++) {
      addStake(receiver, candidateAt, background);
    }
    stakes = codeword.tally().length > 0 ? recount() : reporters;
  }

  int candidates() {
    return packets.length;
  }

  /** Returns one stake for each of the problem's receivers that lacks something here. */
  List<Stake> reporters() {
    return reporters;
  }

  /** Returns the stakes to score by: the reporters', unless a tally counts better. */
  List<Stake> stakes() {
    return stakes;
  }

  /** Returns the number of (receiver, candidate) losses, by which a search's work grows. */
  int losses() {
    return losses;
  }

  /** Returns the rows that the worst receiver needs if every candidate is chosen. */
  int greatestNeed() {
    return greatestNeed;
  }

  int maxParity() {
    return Math.min(
        Math.min(setting.maxParity(), codeword.room()), Regions.rowsToReserve(greatestNeed));
  }

  /** Returns how many candidates may be chosen beside so many rows. */
  int maxChosen(int parity) {
    return Math.min(
        packets.length,
        Math.min(
            codeword.tally().length > 0 ? 0 : codeword.appendable(), codeword.room() - parity));
  }

  /** Returns the indices of the stakes that lack a candidate. */
  int[] losers(int candidate) {
    if (losers == null) {
      int[] counts = new int[packets.length];
      stakes.forEach(stake -> Arrays.stream(stake.lost).forEach(lost -> counts[lost]++));
      losers = new int[packets.length][];
      Arrays.setAll(losers, each -> new int[counts[each]]);
      for (int stake = 0; stake < stakes.size(); stake++) {
        for (int lost : stakes.get(stake).lost) {
          losers[lost][--counts[lost]] = stake;
        }
      }
    }
    return losers[candidate];
  }

  /** Returns the packets under the codeword once the chosen ones are added. */
  BitSet subset(boolean[] chosen) {
    BitSet subset = chosenPackets(chosen);
    Arrays.stream(codeword.members()).forEach(subset::set);
    return subset;
  }

  /** Where one receiver needs as many rows as packets, resends cost the same and lose less. */
  List<Repair> toRepairs(boolean[] chosen, int parity) {
    Problem problem = setting.problem();
    BitSet subset = chosenPackets(chosen);
    if (problem.receivers().size() == 1
        && !problem.sampled()
        && codewordIndex == Repair.NEW
        && subset.cardinality() == parity
        && problem.receivers().get(0).parityLoss() == 0) {
      return subset.stream().mapToObj(Resending::resend).toList();
    }
    return List.of(toRepair(chosen, parity));
  }

  Repair toRepair(boolean[] chosen, int parity) {
    BitSet subset = chosenPackets(chosen);
    // Not beside an earlier codeword: a late joiner, who cannot use that one, lacks more than it
    // says.
    if (region.codewords().isEmpty()) {
      addUnreported(subset, chosen, parity);
    }
    return new Repair(codewordIndex, subset.stream().toArray(), parity);
  }

  /**
   * Packets that nobody reported cost the reporters nothing, and serve a receiver whose report was
   * lost. Those that rank above the first candidate left out join, as room allows.
   */
  private void addUnreported(BitSet subset, boolean[] chosen, int parity) {
    DamageModel damage = setting.problem().damage();
    int firstLeftOut = 0;
    while (firstLeftOut < chosen.length && chosen[firstLeftOut]) {
      firstLeftOut++;
    }
    int cut = firstLeftOut < chosen.length ? damage.rank(packets[firstLeftOut]) : damage.packets();
    int room =
        Codeword.MAX_SYMBOLS
            - Math.max(parity, Regions.rowsToReserve(parity))
            - subset.cardinality();
    int[] unreported =
        packetsWhere(
            packet ->
                !setting.problem().sampled()
                    && !setting.reported().get(packet)
                    && damage.rank(packet) < cut);
    Arrays.stream(damage.byImportance(unreported)).limit(Math.max(0, room)).forEach(subset::set);
  }

  private void addStake(int receiver, int[] candidateAt, IntFunction<long[]> background) {
    Losses reported = setting.problem().receivers().get(receiver);
    int[] all = reported.lost();
    int start = insertionPoint(all, from);
    int end = insertionPoint(all, to);
    int[] lost = new int[end - start];
    int[] inCodeword = new int[end - start];
    int lostCount = 0;
    int inCodewordCount = 0;
    for (int i = start; i < end; i++) {
      int candidate = candidateAt[all[i] - from];
      if (candidate >= 0) {
        lost[lostCount++] = candidate;
      } else if (inCodeword(all[i])) {
        inCodeword[inCodewordCount++] = all[i];
      }
    }
    if (lostCount + inCodewordCount == 0) {
      return;
    }
    lost = Arrays.copyOf(lost, lostCount);
    Arrays.sort(lost);
    int deficit = codewordIndex == Repair.NEW ? 0 : reported.deficits()[codewordIndex];
    deficit = Math.max(deficit, inCodewordCount > 0 ? 1 : 0);
    inCodeword = Arrays.copyOf(inCodeword, inCodewordCount);
    reporters.add(
        new Stake(
            setting, receiver, packets, lost, inCodeword, deficit, background.apply(receiver)));
    losses += lostCount;
    greatestNeed = Math.max(greatestNeed, deficit + lostCount);
  }

  /**
   * Puts exact counts in place of the sample's. The sample then only says what is at stake for a
   * receiver with about each deficit, which varies far less than how many have it.
   */
  private List<Stake> recount() {
    List<Stake> sample = reporters.stream().filter(stake -> stake.deficit > 0).toList();
    List<Stake> counted = new ArrayList<>();
    for (int i = 0; i < codeword.tally().length && !sample.isEmpty(); i++) {
      int deficit = i + 1;
      int receivers = codeword.tally()[i];
      if (receivers == 0) {
        continue;
      }
      int nearest =
          sample.stream().mapToInt(stake -> Math.abs(stake.deficit - deficit)).min().orElse(0);
      List<Stake> alike =
          sample.stream()
              .filter(stake -> Math.abs(stake.deficit - deficit) <= nearest + 1)
              .toList();
      double weight = alike.stream().mapToDouble(Stake::weight).sum();
      alike.forEach(stake -> counted.add(stake.with(deficit, receivers * stake.weight() / weight)));
      greatestNeed = Math.max(greatestNeed, deficit);
    }
    return counted;
  }

  private BitSet chosenPackets(boolean[] chosen) {
    BitSet subset = new BitSet();
    for (int candidate = 0; candidate < packets.length; candidate++) {
      subset.set(packets[candidate], chosen[candidate]);
    }
    return subset;
  }

  private int[] packetsWhere(IntPredicate test) {
    return IntStream.range(from, to).filter(test).toArray();
  }

  private boolean inCodeword(int packet) {
    return Arrays.binarySearch(codeword.members(), packet) >= 0;
  }

  private static int insertionPoint(int[] ascending, int value) {
    int found = Arrays.binarySearch(ascending, value);
    return found >= 0 ? found : -found - 1;
  }
}
