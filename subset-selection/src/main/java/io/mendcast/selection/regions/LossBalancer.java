package io.mendcast.selection.regions;

import io.mendcast.selection.model.Losses;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;

/**
 * Picks regions for a small group so that every receiver has as many losses in each.
 *
 * <p>A codeword costs what its worst receiver needs. Cut by time, each region has a different
 * unlucky receiver, and their luck never evens out. With a quota of losses for each receiver,
 * several codewords together cost hardly more than one long one would.
 */
final class LossBalancer {
  /** A receiver with more than this times the median's losses has a worse link, not worse luck. */
  private static final double WORSE_LINK = 1.3;

  private final List<Losses> receivers;
  private final BitSet free;

  /** {@code free} is the caller's live set of packets not yet in a region. */
  LossBalancer(List<Losses> receivers, BitSet free) {
    this.receivers = receivers;
    this.free = free;
  }

  /** Returns how many of the packets the median receiver lost. */
  int typicalLosses(BitSet packets) {
    int[] counts =
        receivers.stream()
            .mapToInt(receiver -> (int) Arrays.stream(receiver.lost()).filter(packets::get).count())
            .sorted()
            .toArray();
    return counts[counts.length / 2];
  }

  /** Returns the earliest free packets, within a span, that keep each receiver to its quota. */
  BitSet take(int quota, int maxSpan) {
    int from = free.nextSetBit(0);
    int to = (int) Math.min(free.length(), (long) from + maxSpan);
    int[] totals =
        receivers.stream().mapToInt(receiver -> receiver.lost().length).sorted().toArray();
    double usual = WORSE_LINK * Math.max(1, totals[totals.length / 2]);
    int[] left =
        receivers.stream()
            .mapToInt(receiver -> (int) (quota * Math.max(1, receiver.lost().length / usual)))
            .toArray();
    BitSet region = new BitSet();
    int[] losers = new int[left.length];
    for (int packet = from; packet >= 0 && packet < to; packet = free.nextSetBit(packet + 1)) {
      int count = 0;
      boolean room = true;
      for (int i = 0; i < left.length; i++) {
        if (Arrays.binarySearch(receivers.get(i).lost(), packet) >= 0) {
          losers[count++] = i;
          room &= left[i] > 0;
        }
      }
      for (int i = 0; room && i < count; i++) {
        left[losers[i]]--;
      }
      region.set(packet, room);
    }
    return region;
  }
}
