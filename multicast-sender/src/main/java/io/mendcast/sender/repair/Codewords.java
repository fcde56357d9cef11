package io.mendcast.sender.repair;

import io.mendcast.protocol.message.Lack;
import io.mendcast.selection.model.Plan;
import io.mendcast.selection.model.Plan.Repair;
import io.mendcast.sender.egress.ParityRow;
import io.mendcast.sender.egress.SentCodeword;
import io.mendcast.sender.stream.PacketLog;
import io.mendcast.sender.stream.Scope;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Set;

/** The codewords that can still be extended. It turns a plan into rows to send. */
final class Codewords {
  private final PacketLog log;
  private final List<SentCodeword> live = new ArrayList<>();

  /** Starts just short of the wrap of its 16 bits on the wire, so that every run crosses that. */
  private int nextId = -3;

  Codewords(PacketLog log) {
    this.log = log;
  }

  /**
   * Keeps only those that a plan for this scope may extend, and returns them: the plan's repairs
   * refer to this list. A surveyed subset stays only if it was tallied.
   */
  List<SentCodeword> keepFor(Scope scope, Set<Integer> tallied) {
    forgetOutside(scope);
    live.removeIf(codeword -> codeword.isProposed() && !tallied.contains(codeword.id()));
    return List.copyOf(live);
  }

  void forgetOutside(Scope scope) {
    live.removeIf(codeword -> !codeword.isWithin(scope));
  }

  /** Makes codewords with no rows, and with ids that follow on, for a survey. */
  List<SentCodeword> propose(List<int[]> subsets, long origin) {
    live.removeIf(SentCodeword::isProposed);
    List<SentCodeword> proposed =
        subsets.stream().map(subset -> start(positions(subset, origin))).toList();
    live.addAll(proposed);
    return proposed;
  }

  /**
   * Returns the rows of a plan whose packets count from {@code origin}, the oldest packets' first.
   */
  List<ParityRow> apply(Plan plan, long origin) {
    List<ParityRow> rows = new ArrayList<>();
    for (Repair repair : plan.repairs()) {
      long[] members = positions(repair.packets(), origin);
      if (members.length > 0 && members[0] < log.start()) {
        continue;
      }
      SentCodeword codeword;
      if (repair.codeword() == Repair.NEW) {
        codeword = start(members);
        // A lone packet is simply sent again; nobody holds part of that.
        if (members.length > 1) {
          live.add(codeword);
        }
      } else {
        codeword = live.get(repair.codeword());
        codeword.append(members, log);
      }
      int firstRow = codeword.takeRows(repair.parity());
      for (int row = firstRow; row < firstRow + repair.parity(); row++) {
        rows.add(new ParityRow(codeword, row));
      }
    }
    live.removeIf(SentCodeword::isProposed);
    live.subList(0, Math.max(0, live.size() - Lack.MAX_HELD)).clear();
    rows.sort(Comparator.comparingLong(row -> row.codeword().first()));
    return rows;
  }

  private SentCodeword start(long[] members) {
    return new SentCodeword(nextId++ & 0xffff, members, log);
  }

  private static long[] positions(int[] packets, long origin) {
    return Arrays.stream(packets).mapToLong(packet -> origin + packet).toArray();
  }
}
