package io.mendcast.selection.model;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * Orders packets so that every prefix is a good subset to protect on a link with a given loss.
 *
 * <p>Weight alone does that only while most frames survive unprotected. Where a frame takes many
 * packets it needs all of them protected, and those of all its references: then the small B frames
 * early in a GOP buy more for each packet than a large P frame near its end. So packets are given
 * up from the back, each time those that cost the fewest expected frames apiece, where giving up a
 * frame may take along all that depend on it.
 */
final class Ranking {
  /** The work grows with the square of this. Beyond it, the order is by weight. */
  private static final int MAX_KINDS = 200;

  /** Packets whose loss does the same damage. */
  private static final class Kind {
    final BitSet frames;
    final double ownCost;
    final List<Integer> packets = new ArrayList<>();

    /** The kinds that go with it if it is given up, itself among them. */
    final BitSet branch = new BitSet();

    /** Of the branch's packets that are still protected: their number, and that by frame. */
    int size;

    final int[] sizeByFrame;
    double branchOwnCost;
    double costEach;

    Kind(Damage damage, int frameCount) {
      frames = damage.frames;
      ownCost = damage.ownCost;
      sizeByFrame = new int[frameCount];
    }
  }

  private record Damage(BitSet frames, double ownCost) {}

  private final List<Kind> kinds;
  private final double loss;

  /** The chance that none of so many packets is lost. */
  private final double[] survival;

  /** For each frame, how many of the packets that it needs are given up. */
  private final int[] exposed;

  private final BitSet kept = new BitSet();

  private Ranking(List<Kind> kinds, int packets, int frameCount, double loss) {
    this.kinds = kinds;
    this.loss = loss;
    survival = new double[packets + 1];
    Arrays.setAll(survival, count -> count == 0 ? 1 : survival[count - 1] * (1 - loss));
    exposed = new int[frameCount];
    kept.set(0, kinds.size());
    for (Kind root : kinds) {
      for (int i = 0; i < kinds.size(); i++) {
        Kind kind = kinds.get(i);
        if (kind.ownCost <= root.ownCost && contains(root.frames, kind.frames)) {
          root.branch.set(i);
          count(root, kind, 1);
        }
      }
    }
  }

  /** Returns the packets, most important first. */
  static int[] of(List<BitSet> frames, double[] ownCost, double loss) {
    int frameCount = frames.stream().mapToInt(BitSet::length).max().orElse(0);
    Map<Damage, Kind> byDamage = new LinkedHashMap<>();
    for (int packet = 0; packet < ownCost.length && byDamage.size() <= MAX_KINDS; packet++) {
      byDamage
          .computeIfAbsent(
              new Damage(frames.get(packet), ownCost[packet]), key -> new Kind(key, frameCount))
          .packets
          .add(packet);
    }
    if (loss <= 0 || byDamage.size() > MAX_KINDS) {
      return IntStream.range(0, ownCost.length)
          .boxed()
          .sorted(
              Comparator.comparingDouble(
                  packet -> -frames.get(packet).cardinality() - ownCost[packet]))
          .mapToInt(packet -> packet)
          .toArray();
    }
    Ranking ranking = new Ranking(List.copyOf(byDamage.values()), ownCost.length, frameCount, loss);
    int[] order = new int[ownCost.length];
    for (int end = order.length; end > 0; ) {
      List<Integer> packets = ranking.giveUpCheapest();
      end -= packets.size();
      for (int i = 0; i < packets.size(); i++) {
        order[end + i] = packets.get(i);
      }
    }
    return order;
  }

  /** Finds the cheapest branch, the cheapest within that, and so on down to a single kind. */
  private List<Integer> giveUpCheapest() {
    kept.stream().mapToObj(kinds::get).forEach(this::price);
    BitSet among = (BitSet) kept.clone();
    int cheapest = -1;
    while (!among.isEmpty()) {
      cheapest = among.length() - 1;
      for (int i = cheapest; i >= 0; i = among.previousSetBit(i - 1)) {
        cheapest = kinds.get(i).costEach < kinds.get(cheapest).costEach ? i : cheapest;
      }
      among.and(kinds.get(cheapest).branch);
      among.clear(cheapest);
    }
    Kind kind = kinds.get(cheapest);
    kept.clear(cheapest);
    kind.frames.stream().forEach(frame -> exposed[frame] += kind.packets.size());
    for (Kind root : kinds) {
      if (root.branch.get(cheapest)) {
        count(root, kind, -1);
      }
    }
    return kind.packets;
  }

  private void price(Kind root) {
    double cost = loss * root.branchOwnCost;
    for (int frame = root.frames.nextSetBit(0);
        frame >= 0;
        frame = root.frames.nextSetBit(frame + 1)) {
      cost += survival[exposed[frame]] * (1 - survival[root.sizeByFrame[frame]]);
    }
    root.costEach = cost / root.size;
  }

  private static void count(Kind root, Kind kind, int sign) {
    int packets = sign * kind.packets.size();
    root.size += packets;
    root.branchOwnCost += packets * kind.ownCost;
    for (int frame = kind.frames.nextSetBit(0);
        frame >= 0;
        frame = kind.frames.nextSetBit(frame + 1)) {
      root.sizeByFrame[frame] += packets;
    }
  }

  private static boolean contains(BitSet all, BitSet some) {
    int frame = some.nextSetBit(0);
    while (frame >= 0 && all.get(frame)) {
      frame = some.nextSetBit(frame + 1);
    }
    return frame < 0;
  }
}
