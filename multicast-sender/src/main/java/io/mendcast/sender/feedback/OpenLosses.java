package io.mendcast.sender.feedback;

import io.mendcast.protocol.message.Lack;
import io.mendcast.protocol.message.Summary.Entry;
import io.mendcast.sender.stream.Scope;
import java.util.Arrays;
import java.util.BitSet;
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

  /** Returns the open packets that somebody lacks, ascending. */
  public int[] packets() {
    BitSet packets = new BitSet();
    receivers.forEach(receiver -> Arrays.stream(receiver.lost).forEach(packets::set));
    return packets.stream().toArray();
  }

  /** Returns the rows that the worst receiver needs at least, beside those that it holds. */
  public int fewestRows() {
    int rows = 0;
    for (Receiver receiver : receivers) {
      int held = receiver.entry.lack().held().stream().mapToInt(Lack.Held::rows).sum();
      rows = Math.max(rows, receiver.lost.length - held);
    }
    return rows;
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
