package io.mendcast.concealment;

import io.mendcast.codec.ts.PesHeader;
import io.mendcast.codec.ts.TsFramer;
import io.mendcast.codec.ts.TsPacket;
import java.util.BitSet;

/** The PIDs that carry tables. After a hole, each goes on at the start of its next section. */
final class Sections {
  private final Outlet outlet;
  private final BitSet started = new BitSet();
  private final BitSet afterGap = new BitSet();
  private final BitSet broken = new BitSet();
  private final byte[] counters = new byte[TsPacket.PID_COUNT];

  Sections(Outlet outlet) {
    this.outlet = outlet;
  }

  void gap() {
    afterGap.or(started);
  }

  void clear() {
    started.clear();
    afterGap.clear();
    broken.clear();
  }

  void accept(byte[] bytes, int at) {
    int pid = TsPacket.pid(bytes, at);
    if (!TsPacket.hasPayload(bytes, at)) {
      outlet.pass(bytes, at);
      return;
    }
    int counter = TsPacket.continuity(bytes, at);
    if (afterGap.get(pid) && counter != ((counters[pid] + 1) & 0x0F)) {
      broken.set(pid);
    }
    afterGap.clear(pid);
    counters[pid] = (byte) counter;
    if (TsPacket.startsUnit(bytes, at)) {
      // A PID that starts PES packets is a stream that no PMT has named yet.
      int end = at + TsFramer.PACKET_BYTES;
      started.set(pid, !PesHeader.isValid(bytes, TsPacket.payloadStart(bytes, at), end));
      if (broken.get(pid)) {
        outlet.renumber(pid);
        broken.clear(pid);
      }
    }
    if (broken.get(pid)) {
      outlet.passClockOnly(bytes, at);
    } else {
      outlet.pass(bytes, at);
    }
  }
}
