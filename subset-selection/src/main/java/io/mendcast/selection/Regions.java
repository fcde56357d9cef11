package io.mendcast.selection;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Cuts a problem into regions, each as large as one codeword can serve, since a long codeword
 * wastes the least. No cut goes through a codeword that some receiver is waiting to complete.
 */
final class Regions {
  private final Problem problem;
  private final int parity;

  /** The packets that a search may choose from. */
  private final BitSet candidates = new BitSet();

  /** For each packet, how many the receiver with the most losses lost before it. */
  private final int[] worstBefore;

  /** With {@code everyPacket}, regions are sized for subsets that hold even what nobody lost. */
  Regions(Problem problem, int parity, boolean everyPacket) {
    this.problem = problem;
    this.parity = parity;
    int packets = problem.damage().packets();
    int[] worst = new int[0];
    for (Losses receiver : problem.receivers()) {
      worst = receiver.lost().length > worst.length ? receiver.lost() : worst;
      for (int packet : receiver.lost()) {
        candidates.set(packet);
      }
    }
    if (everyPacket) {
      candidates.set(0, packets);
    }
    worstBefore = new int[packets + 1];
    for (int packet : worst) {
      worstBefore[packet + 1] = 1;
    }
    for (int packet = 0; packet < packets; packet++) {
      worstBefore[packet + 1] += worstBefore[packet];
    }
  }

  /** Returns the rows that a codeword should keep room for, if a receiver needs so many now. */
  static int rowsToReserve(int need) {
    return Math.min(Codeword.MAX_SYMBOLS / 2, need + need / 2 + 12);
  }

  BitSet candidates() {
    return candidates;
  }

  List<Region> split() {
    List<Region> pieces = new ArrayList<>();
    int done = 0;
    for (Region cluster : codewordClusters()) {
      splitEvenly(done, cluster.from(), pieces);
      pieces.add(cluster);
      done = cluster.to();
    }
    splitEvenly(done, problem.damage().packets(), pieces);

    List<Region> regions = new ArrayList<>();
    for (Region piece : pieces) {
      int last = regions.size() - 1;
      if (last >= 0 && canJoin(regions.get(last), piece)) {
        regions.set(last, regions.get(last).joinedWith(piece));
      } else {
        regions.add(piece);
      }
    }
    return regions;
  }

  private boolean canJoin(Region first, Region second) {
    return (first.codewords().isEmpty() || second.codewords().isEmpty())
        && fits(first.from(), second.to());
  }

  private List<Region> codewordClusters() {
    List<Region> spans = new ArrayList<>();
    for (int i = 0; i < problem.codewords().size(); i++) {
      int index = i;
      if (problem.receivers().stream().anyMatch(receiver -> receiver.deficits()[index] > 0)) {
        int[] members = problem.codewords().get(i).members();
        spans.add(new Region(members[0], members[members.length - 1] + 1, List.of(i)));
      }
    }
    spans.sort(Comparator.comparingInt(Region::from));
    List<Region> clusters = new ArrayList<>();
    for (Region span : spans) {
      int last = clusters.size() - 1;
      if (last >= 0 && span.from() < clusters.get(last).to()) {
        clusters.set(last, clusters.get(last).joinedWith(span));
      } else {
        clusters.add(span);
      }
    }
    return clusters;
  }

  private void splitEvenly(int gapFrom, int gapTo, List<Region> pieces) {
    int from = candidates.nextSetBit(gapFrom);
    if (from < 0 || from >= gapTo) {
      return;
    }
    int length = candidates.previousSetBit(gapTo - 1) + 1 - from;
    int count = 1;
    while (!allFit(from, length, count)) {
      count++;
    }
    for (int i = 0; i < count; i++) {
      pieces.add(new Region(from + length * i / count, from + length * (i + 1) / count, List.of()));
    }
  }

  private boolean allFit(int from, int length, int count) {
    return IntStream.range(0, count)
        .allMatch(i -> fits(from + length * i / count, from + length * (i + 1) / count));
  }

  private boolean fits(int from, int to) {
    int rows = rowsToReserve(Math.min(parity, worstBefore[to] - worstBefore[from]));
    return to - from <= problem.maxSpan()
        && candidates.get(from, to).cardinality() + rows <= Codeword.MAX_SYMBOLS;
  }
}
