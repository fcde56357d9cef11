package io.mendcast.selection;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;

/**
 * Shares a problem's candidates out among regions, each as large as one codeword can serve, since a
 * long codeword wastes the least. A codeword that some receiver is waiting to complete stays whole.
 */
final class Regions {
  /** With more losers than this for the mean packet, losses overlap too much to be dealt out. */
  private static final int MAX_LOSERS_TO_DEAL = 2;

  private static final int MAX_RECEIVERS_TO_DEAL = 64;

  /** A good subset has a little fewer losses at the mean receiver than it has parity. */
  private static final double COVERED = 0.9;

  private final Problem problem;
  private final int parity;
  private final boolean deal;

  /** The packets that a search may choose from. */
  private final BitSet candidates = new BitSet();

  /** The losses of the receiver that has most. */
  private int[] worst = {};

  private int losses;

  /** With {@code everyPacket}, regions are sized for subsets that hold even what nobody lost. */
  Regions(Problem problem, int parity, boolean everyPacket) {
    this.problem = problem;
    this.parity = parity;

    for (Losses receiver : problem.receivers()) {
      worst = receiver.lost().length > worst.length ? receiver.lost() : worst;
      losses += receiver.lost().length;
      for (int packet : receiver.lost()) {
        candidates.set(packet);
      }
    }
    deal =
        !everyPacket
            && problem.receivers().size() <= MAX_RECEIVERS_TO_DEAL
            && losses <= MAX_LOSERS_TO_DEAL * candidates.cardinality();
    if (everyPacket) {
      candidates.set(0, problem.damage().packets());
    }
  }

  /** Returns the rows that a codeword should keep room for, if a receiver needs so many now. */
  static int rowsToReserve(int need) {
    return Math.min(Codeword.MAX_SYMBOLS / 2, need + need / 2 + 12);
  }

  /**
   * Keeps only the most important candidates that so much parity could cover. In a large group,
   * which has no luck to exploit, the rest would only make the codewords shorter.
   */
  void narrowTo(int likelyParity) {
    if (deal || candidates.isEmpty() || fits(candidates)) {
      return;
    }
    double lossesEach = (double) losses / problem.receivers().size() / candidates.cardinality();
    int[] ranked = problem.damage().byImportance(candidates.stream().toArray());
    // What one codeword holds costs nothing to keep.
    int keep =
        Math.max(
            Codeword.MAX_SYMBOLS - rowsToReserve(Math.min(parity, worst.length)),
            (int) (COVERED * likelyParity / lossesEach));
    Arrays.stream(ranked).skip(keep).forEach(candidates::clear);
    if (problem.sampled()) {
      problem
          .codewords()
          .forEach(codeword -> Arrays.stream(codeword.members()).forEach(candidates::set));
    }
  }

  BitSet candidates() {
    return candidates;
  }

  /** Returns the regions, earliest first. */
  List<Region> split() {
    List<Region> regions = waitingCodewords();
    BitSet free = (BitSet) candidates.clone();
    regions.forEach(region -> free.andNot(region.packets()));
    regions.forEach(region -> absorb(region.packets(), free));
    Dealer dealer = new Dealer(problem.receivers(), free);
    while (!free.isEmpty()) {
      BitSet packets =
          fits(free) ? (BitSet) free.clone() : deal ? dealt(dealer, free) : evenShare(free);
      free.andNot(packets);
      regions.add(new Region(packets, List.of()));
    }
    regions.sort(Comparator.comparingInt(Region::from));
    return regions;
  }

  /** Codewords that share a candidate share a region. */
  private List<Region> waitingCodewords() {
    List<Region> regions = new ArrayList<>();
    for (int i = 0; i < problem.codewords().size(); i++) {
      int index = i;
      BitSet packets = new BitSet();
      Arrays.stream(problem.codewords().get(i).members())
          .filter(candidates::get)
          .forEach(packets::set);
      if (packets.isEmpty()
          || problem.receivers().stream().allMatch(receiver -> receiver.deficits()[index] == 0)) {
        continue;
      }
      List<Integer> codewords = new ArrayList<>(List.of(i));
      for (Iterator<Region> each = regions.iterator(); each.hasNext(); ) {
        Region other = each.next();
        if (other.packets().intersects(packets)) {
          packets.or(other.packets());
          codewords.addAll(other.codewords());
          each.remove();
        }
      }
      regions.add(new Region(packets, codewords));
    }
    return regions;
  }

  /** Gives a codeword's region the free packets that it could append: all, or those in its span. */
  private void absorb(BitSet packets, BitSet free) {
    BitSet all = (BitSet) free.clone();
    all.or(packets);
    if (!fits(all)) {
      all.clear(0, packets.nextSetBit(0));
      all.clear(packets.length(), all.length());
    }
    if (fits(all)) {
      packets.or(all);
      free.andNot(all);
    }
  }

  private BitSet dealt(Dealer dealer, BitSet free) {
    // The even share shows about how much one codeword takes; from there, find the largest hand.
    BitSet best = evenShare(free);
    int quota = dealer.typicalLosses(best);
    for (BitSet hand = dealer.hand(quota, problem.maxSpan());
        quota > 0;
        hand = dealer.hand(--quota, problem.maxSpan())) {
      if (!hand.isEmpty() && fits(hand)) {
        return hand;
      }
    }
    return best;
  }

  /** Returns the first of the fewest equal runs that each fit a codeword. */
  private BitSet evenShare(BitSet free) {
    int from = free.nextSetBit(0);
    int length = free.length() - from;
    for (int count = 2; ; count++) {
      BitSet share = free.get(0, from + (length + count - 1) / count);
      if (fits(share)) {
        return share;
      }
    }
  }

  private boolean fits(BitSet packets) {
    int need = (int) Arrays.stream(worst).filter(packets::get).count();
    return packets.length() - packets.nextSetBit(0) <= problem.maxSpan()
        && packets.cardinality() + rowsToReserve(Math.min(parity, need)) <= Codeword.MAX_SYMBOLS;
  }
}
