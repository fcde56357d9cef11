package io.mendcast.sender;

import static java.util.Objects.requireNonNull;

import io.mendcast.protocol.Reception;
import io.mendcast.protocol.Report;
import io.mendcast.selection.Losses;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.ToDoubleFunction;

/** One round's reports, read against the log: losses that are final, and those still open. */
final class Reports {
  @SuppressWarnings("ArrayRecordComponent")
  private record Entry(Listener listener, Report report, long first, int[] open) {}

  private final List<Entry> entries = new ArrayList<>();
  private final long firstOpen;

  /** Losses that are past repair leave scars on their listeners. */
  Reports(List<Listener> reporters, Scope scope, PacketLog log, Frames frames) {
    firstOpen = scope.firstOpen();
    for (Listener listener : reporters) {
      Report report = requireNonNull(listener.report);
      long first = log.position(report.first());
      BitSet lost = report.lost();
      int[] open = new int[lost.cardinality()];
      int count = 0;
      for (int bit = lost.nextSetBit(0);
          bit >= 0 && first + bit < scope.end();
          bit = lost.nextSetBit(bit + 1)) {
        long position = first + bit;
        if (position >= firstOpen) {
          open[count++] = (int) (position - firstOpen);
        } else if (position >= log.start()) {
          frames.forEachIn(log.get(position), listener::scar);
        }
      }
      if (count > 0) {
        entries.add(new Entry(listener, report, first, Arrays.copyOf(open, count)));
      }
    }
  }

  /** Returns whether nobody lacks an open packet. */
  boolean isEmpty() {
    return entries.isEmpty();
  }

  /**
   * Returns the position of the oldest open packet that somebody lacks, from a position on if any.
   */
  long oldestLoss(long from) {
    int oldest = Integer.MAX_VALUE;
    int oldestFrom = Integer.MAX_VALUE;
    for (Entry entry : entries) {
      for (int packet : entry.open) {
        oldest = Math.min(oldest, packet);
        oldestFrom = firstOpen + packet >= from ? Math.min(oldestFrom, packet) : oldestFrom;
      }
    }
    return firstOpen + (oldestFrom < Integer.MAX_VALUE ? oldestFrom : oldest);
  }

  List<Losses> losses(
      Stakes stakes,
      List<SentCodeword> codewords,
      ToDoubleFunction<Reception> parityLoss,
      ToDoubleFunction<Reception> weight) {
    List<Losses> losses = new ArrayList<>(entries.size());
    for (Entry entry : entries) {
      int[] deficits = new int[codewords.size()];
      Arrays.setAll(deficits, i -> codewords.get(i).deficit(entry.report, entry.first));
      Reception reception = entry.report.reception();
      BitSet damaged = stakes.damagedBy(entry.listener.scars());
      losses.add(
          new Losses(
              entry.open,
              damaged,
              deficits,
              parityLoss.applyAsDouble(reception),
              weight.applyAsDouble(reception)));
    }
    return losses;
  }
}
