package io.mendcast.selection.search;

import io.mendcast.selection.model.Codeword;
import io.mendcast.selection.model.DamageModel;
import io.mendcast.selection.model.Losses;
import io.mendcast.selection.model.Plan.Repair;
import io.mendcast.selection.model.Problem;
import io.mendcast.selection.regions.Region;
import io.mendcast.selection.regions.Regions;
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
public final class Block {
  private static final Codeword EMPTY =
      new Codeword(new int[0], Codeword.MAX_SYMBOLS, Codeword.MAX_SYMBOLS);

  private final SearchContext context;
  private final Region region;
  private final int from;
  private final int to;
  private final int codewordIndex;
  private final Codeword codeword;
  private final int[] packets;
  private final List<ReceiverGain> reporters = new ArrayList<>();
  private final List<ReceiverGain> receivers;
  private int losses;
  private int greatestNeed;
  private int @Nullable [][] losers;

  /** {@code background} gives the frames that stay damaged at a receiver whatever is done here. */
  public Block(
      SearchContext context, Region region, int codewordIndex, IntFunction<long[]> background) {
    Problem problem = context.problem();
    this.context = context;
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
      addReceiver(receiver, candidateAt, background);
    }
    receivers = codeword.tally().length > 0 ? recount() : reporters;
  }

  public int candidates() {
    return packets.length;
  }

  /** Returns one for each of the problem's receivers that lacks something here. */
  List<ReceiverGain> reporters() {
    return reporters;
  }

  /** Returns those to score by: the reporters, unless a tally gives more exact counts. */
  public List<ReceiverGain> receivers() {
    return receivers;
  }

  /** Returns the number of (receiver, candidate) losses, by which a search's work grows. */
  int losses() {
    return losses;
  }

  /** Returns the rows that the worst receiver needs if every candidate is chosen. */
  public int greatestNeed() {
    return greatestNeed;
  }

  public int maxParity() {
    return Math.min(
        Math.min(context.maxParity(), codeword.room()), Regions.rowsToReserve(greatestNeed));
  }

  /** Returns how many candidates may be chosen beside so many rows. */
  public int maxChosen(int parity) {
    return Math.min(
        packets.length,
        Math.min(
            codeword.tally().length > 0 ? 0 : codeword.appendable(), codeword.room() - parity));
  }

  /** Returns the indices of the receivers that lack a candidate. */
  int[] losers(int candidate) {
    if (losers == null) {
      int[] counts = new int[packets.length];
      receivers.forEach(each -> Arrays.stream(each.lost).forEach(lost -> counts[lost]++));
      losers = new int[packets.length][];
      Arrays.setAll(losers, each -> new int[counts[each]]);
      for (int each = 0; each < receivers.size(); each++) {
        for (int lost : receivers.get(each).lost) {
          losers[lost][--counts[lost]] = each;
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

  /** Where there are as many rows as packets, resends cost the same, and each is of use alone. */
  List<Repair> toRepairs(boolean[] chosen, int parity) {
    BitSet subset = chosenPackets(chosen);
    return codewordIndex == Repair.NEW
            && !context.problem().sampled()
            && subset.cardinality() == parity
        ? subset.stream().mapToObj(Repair::resend).toList()
        : List.of(toRepair(chosen, parity));
  }

  public Repair toRepair(boolean[] chosen, int parity) {
    BitSet subset = chosenPackets(chosen);
    // Where an earlier codeword exists, a late joiner may lack packets that it never reported.
    // Adding those would keep it from decoding this codeword too.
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
    DamageModel damage = context.problem().damage();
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
                !context.problem().sampled()
                    && !context.reported().get(packet)
                    && damage.rank(packet) < cut);
    Arrays.stream(damage.byImportance(unreported)).limit(Math.max(0, room)).forEach(subset::set);
  }

  private void addReceiver(int receiver, int[] candidateAt, IntFunction<long[]> background) {
    Losses reported = context.problem().receivers().get(receiver);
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
        new ReceiverGain(
            context, receiver, packets, lost, inCodeword, deficit, background.apply(receiver)));
    losses += lostCount;
    greatestNeed = Math.max(greatestNeed, deficit + lostCount);
  }

  /**
   * Puts exact counts in place of the sample's. The sample then only says what can be gained by a
   * receiver with about each deficit, which varies far less than how many have it.
   */
  private List<ReceiverGain> recount() {
    List<ReceiverGain> sample = reporters.stream().filter(each -> each.deficit > 0).toList();
    List<ReceiverGain> counted = new ArrayList<>();
    for (int i = 0; i < codeword.tally().length && !sample.isEmpty(); i++) {
      int deficit = i + 1;
      int tallied = codeword.tally()[i];
      if (tallied == 0) {
        continue;
      }
      int nearest =
          sample.stream().mapToInt(each -> Math.abs(each.deficit - deficit)).min().orElse(0);
      List<ReceiverGain> alike =
          sample.stream().filter(each -> Math.abs(each.deficit - deficit) <= nearest + 1).toList();
      double weight = alike.stream().mapToDouble(ReceiverGain::weight).sum();
      alike.forEach(each -> counted.add(each.with(deficit, tallied * each.weight() / weight)));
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
