package io.mendcast.selection.regions;

import io.mendcast.selection.model.Codeword;
import io.mendcast.selection.model.Losses;
import io.mendcast.selection.model.Problem;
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
public final class Regions {
  /** If the mean lost packet has more losers than this, losses overlap too much to balance. */
  private static final int MAX_LOSERS_TO_BALANCE = 2;

  private static final int MAX_RECEIVERS_TO_BALANCE = 64;

  /** A good subset has a little fewer losses at the mean receiver than it has parity. */
  private static final double COVERED = 0.9;

  private final Problem problem;
  private final int parity;
  private final boolean balance;

  /** The packets that a search may choose from. */
  private final BitSet candidates = new BitSet();

  /** The losses of the receiver that has most. */
  private int[] worst = {};

  private int losses;

  /** With {@code everyPacket}, regions are sized for subsets that hold even what nobody lost. */
  public Regions(Problem problem, int parity, boolean everyPacket) {
    this.problem = problem;
    this.parity = parity;

    for (Losses receiver : problem.receivers()) {
      worst = receiver.lost().length > worst.length ? receiver.lost() : worst;
      losses += receiver.lost().length;
      for (int packet : receiver.lost()) {
        candidates.set(packet);
      }
    }
    balance =
        !everyPacket
            && problem.receivers().size() <= MAX_RECEIVERS_TO_BALANCE
            && losses <= MAX_LOSERS_TO_BALANCE * candidates.cardinality();
    if (everyPacket) {
      candidates.set(0, problem.damage().packets());
    }
  }

  /** Returns the rows that a codeword should keep room for, if a receiver needs so many now. */
  public static int rowsToReserve(int need) {
    return Math.min(Codeword.MAX_SYMBOLS / 2, need + need / 2 + 12);
  }

  /**
   * Keeps only the most important candidates that so much parity could cover. In a large group,
   * where losses even out by themselves, the rest would only make the codewords shorter.
   */
  public void narrowTo(int likelyParity) {
    if (balance || candidates.isEmpty() || fits(candidates)) {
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

  public BitSet candidates() {
    return candidates;
  }

  /** Returns the regions, earliest first. */
  public List<Region> split() {
    List<Region> regions = waitingCodewords();
    BitSet free = (BitSet) candidates.clone();
    regions.forEach(region -> free.andNot(region.packets()));
    regions.forEach(region -> absorb(region.packets(), free));
    LossBalancer balancer = new LossBalancer(problem.receivers(), free);
    while (!free.isEmpty()) {
      BitSet packets =
          fits(free) ? (BitSet) free.clone() : balance ? balanced(balancer, free) : evenShare(free);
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

  private BitSet balanced(LossBalancer balancer, BitSet free) {
    // The even share shows about how much one codeword takes; from there, find the largest region.
    BitSet best = evenShare(free);
    int quota = balancer.typicalLosses(best);
    for (BitSet region = balancer.take(quota, problem.maxSpan());
        quota > 0;
        region = balancer.take(--quota, problem.maxSpan())) {
      if (!region.isEmpty() && fits(region)) {
        return region;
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
