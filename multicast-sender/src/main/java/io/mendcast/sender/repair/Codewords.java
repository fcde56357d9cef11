package io.mendcast.sender.repair;

import io.mendcast.protocol.engine.Datagram;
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
  private final int lanes;
  private final List<SentCodeword> live = new ArrayList<>();

  /** Starts just short of the wrap of its 16 bits on the wire, so that every run crosses that. */
  private int nextId = -3;

  private int nextLane;

  Codewords(PacketLog log, int lanes) {
    this.lanes = lanes;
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
      if (lanes > 1) {
        splitByLane(members, repair.parity(), rows);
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
        rows.add(new ParityRow(codeword, row, Datagram.NO_LANE));
      }
    }
    live.removeIf(SentCodeword::isProposed);
    live.subList(0, Math.max(0, live.size() - Lack.MAX_HELD)).clear();
    rows.sort(Comparator.comparingLong(row -> row.codeword().first()));
    return rows;
  }

  /**
   * A row is of use on a path only if all its packets took that path. So each lane gets a codeword
   * of its own packets and the shared ones, and the lanes take turns at the rows.
   */
  private void splitByLane(long[] members, int count, List<ParityRow> rows) {
    for (int turn = 0; turn < Math.min(lanes, count); turn++) {
      int lane = (nextLane + turn) % lanes;
      long[] own = Arrays.stream(members).filter(at -> takesPath(at, lane)).toArray();
      if (own.length > 0) {
        SentCodeword codeword = start(own);
        int share = (count - turn + lanes - 1) / lanes;
        for (int row = codeword.takeRows(share); row < share; row++) {
          rows.add(new ParityRow(codeword, row, lane));
        }
      }
    }
    nextLane = (nextLane + count) % lanes;
  }

  private boolean takesPath(long position, int path) {
    int lane = log.get(position).carried().lane();
    return lane == path || lane == Datagram.NO_LANE;
  }

  private SentCodeword start(long[] members) {
    return new SentCodeword(nextId++ & 0xffff, members, log);
  }

  private static long[] positions(int[] packets, long origin) {
    return Arrays.stream(packets).mapToLong(packet -> origin + packet).toArray();
  }
}
