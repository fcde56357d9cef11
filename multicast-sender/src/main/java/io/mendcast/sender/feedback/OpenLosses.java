package io.mendcast.sender.feedback;

import io.mendcast.protocol.message.Summary.Entry;
import io.mendcast.sender.stream.Scope;
import java.util.List;
import java.util.Map;

/**
 * Who lacks which of the packets that can still be repaired.
 *
 * @param sampled whether some who lack a packet are known only through others like them
 * @param tallies by codeword id, how many receivers need how many rows, where that says more than
 *     the sample does
 */
public record OpenLosses(
    Scope scope, List<Receiver> receivers, boolean sampled, Map<Integer, int[]> tallies) {
  /** A plan that is made from fewer patterns than this fits their chance losses, not the group. */
  private static final int MIN_PATTERNS = 256;

  /**
   * One receiver's losses.
   *
   * @param standsFor how many receivers it represents
   * @param reportFirst the position of the first packet that its report tells of
   * @param lost the open packets that it lacks, ascending, counted from the first open one
   */
  @SuppressWarnings("ArrayRecordComponent")
  public record Receiver(Entry entry, double standsFor, long reportFirst, int[] lost) {}

  /** Returns whether nobody lacks an open packet. */
  public boolean isEmpty() {
    return receivers.isEmpty();
  }

  /** Returns whether this is a sample, and too small to stand for the group. */
  public boolean isSmallSample() {
    return sampled && receivers.size() < MIN_PATTERNS && lacking() > 2.0 * receivers.size();
  }

  /** Returns the most open packets that one receiver lacks. */
  public int mostLosses() {
    return receivers.stream().mapToInt(receiver -> receiver.lost.length).max().orElse(0);
  }

  /** Returns about how many receivers lack an open packet. */
  public double lacking() {
    return receivers.stream().mapToDouble(Receiver::standsFor).sum();
  }

  /** Returns the position of the oldest loss from {@code from} on, or if there is none, of all. */
  public long oldestLoss(long from) {
    int oldest = Integer.MAX_VALUE;
    int oldestFrom = Integer.MAX_VALUE;
    for (Receiver receiver : receivers) {
      for (int packet : receiver.lost) {
        oldest = Math.min(oldest, packet);
        oldestFrom = scope.firstOpen() + packet >= from ? Math.min(oldestFrom, packet) : oldestFrom;
      }
    }
    return scope.firstOpen() + (oldestFrom < Integer.MAX_VALUE ? oldestFrom : oldest);
  }
}
