package io.mendcast.sender;

import io.mendcast.protocol.Report;
import io.mendcast.selection.Plan;
import io.mendcast.selection.Plan.Repair;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;

/** The codewords that can still be extended. It turns a plan into rows to send. */
final class Codewords {
  /** One parity packet, not yet encoded. */
  record Row(SentCodeword codeword, int index) {}

  private final PacketLog log;
  private final List<SentCodeword> live = new ArrayList<>();
  private int nextId = -3;

  Codewords(PacketLog log) {
    this.log = log;
  }

  /** Returns those that a plan for this scope may extend; its repairs refer to this list. */
  List<SentCodeword> within(Scope scope) {
    live.removeIf(codeword -> !codeword.isWithin(scope));
    return List.copyOf(live);
  }

  /**
   * Returns the rows of a plan whose packets count from {@code origin}, the oldest packets' first.
   */
  List<Row> apply(Plan plan, long origin) {
    List<Row> rows = new ArrayList<>();
    for (Repair repair : plan.repairs()) {
      long[] members =
          Arrays.stream(repair.packets()).mapToLong(packet -> origin + packet).toArray();
      if (members.length > 0 && members[0] < log.start()) {
        continue;
      }
      SentCodeword codeword;
      if (repair.codeword() == Repair.NEW) {
        codeword = new SentCodeword(nextId++ & 0xffff, members, log);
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
        rows.add(new Row(codeword, row));
      }
    }
    live.subList(0, Math.max(0, live.size() - Report.MAX_HELD)).clear();
    rows.sort(Comparator.comparingLong(row -> row.codeword.first()));
    return rows;
  }
}
