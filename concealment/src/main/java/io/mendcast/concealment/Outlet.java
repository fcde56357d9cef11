package io.mendcast.concealment;

import static io.mendcast.codec.ts.TsFramer.PACKET_BYTES;

import io.mendcast.codec.ts.TsPacket;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/**
 * The TS packets on their way out, in order. A packet that is held keeps back all after it. Where
 * packets were removed or added, it keeps the continuity counters running (ISO/IEC 13818-1,
 * 2.4.3.3), except at a hole that is to stay visible. After a gap it keeps the PCRs close enough
 * (2.7.2).
 */
final class Outlet {
  private static final int PACKETS_PER_WRITE = 7;
  private static final long MAX_PCR_STEP = 2_700_000;

  /** A longer step is a discontinuity or an outage, which added PCRs would only hide. */
  private static final long MAX_PCR_GAP = 20 * MAX_PCR_STEP;

  private enum Kind {
    /** From the stream: its counter moves as those before it did. */
    PASSED,
    /** The same, but the first after a break: its counter follows the last one put out. */
    RESUMED,
    /** Made here. */
    MADE,
    /** No packet: the counter passes over a value here, as at a loss. */
    HOLE
  }

  @SuppressWarnings("ArrayRecordComponent") // Compared only by identity.
  private record Slot(byte[] bytes, int at, Kind kind) {
    int pid() {
      return TsPacket.pid(bytes, at);
    }
  }

  private final Consumer<byte[]> output;
  private final Deque<Slot> waiting = new ArrayDeque<>();

  /** The first packet that is held, by PID. */
  private final Map<Integer, Slot> holds = new HashMap<>();

  private final BitSet toRenumber = new BitSet();

  /** The PIDs whose next payload comes after a hole. */
  private final BitSet holes = new BitSet();

  private final byte[] shifts = new byte[TsPacket.PID_COUNT];
  private final byte[] counters = new byte[TsPacket.PID_COUNT];
  private final Map<Integer, Long> pcrs = new HashMap<>();
  private final BitSet pcrAfterGap = new BitSet();

  Outlet(Consumer<byte[]> output) {
    this.output = output;
  }

  void pass(byte[] bytes, int at) {
    int pid = TsPacket.pid(bytes, at);
    boolean resumes = toRenumber.get(pid);
    if (resumes) {
      toRenumber.clear(pid);
    }
    followClock(bytes, at);
    waiting.add(new Slot(bytes, at, resumes ? Kind.RESUMED : Kind.PASSED));
  }

  /** Passes the packet's PCR, if it has one, and nothing else of it. */
  void passClockOnly(byte[] bytes, int at) {
    followClock(bytes, at);
    addClockOf(bytes, at);
  }

  void insert(byte[] packet) {
    waiting.add(new Slot(packet, 0, Kind.MADE));
  }

  /** Lets a player see that something of a PID is missing here. */
  void insertHole(int pid) {
    waiting.add(new Slot(new byte[] {0, (byte) (pid >> 8), (byte) pid}, 0, Kind.HOLE));
  }

  /** Lets the next packet of a PID follow on from the last, whatever its own counter. */
  void renumber(int pid) {
    toRenumber.set(pid);
  }

  /** Holds the packet that was passed last. */
  void holdLast() {
    holds.put(waiting.getLast().pid(), waiting.getLast());
  }

  void letGo(int pid) {
    holds.remove(pid);
  }

  /** Removes the packets of a PID from the one that is held on, but for their PCRs. */
  @SuppressWarnings("ReferenceEquality") // The very slot is meant.
  void takeBack(int pid) {
    Slot first = holds.remove(pid);
    List<Slot> slots = List.copyOf(waiting);
    waiting.clear();
    boolean reached = false;
    for (Slot slot : slots) {
      reached |= slot == first;
      if (reached && slot.pid() == pid) {
        addClockOf(slot.bytes(), slot.at());
      } else {
        waiting.add(slot);
      }
    }
  }

  void gap() {
    pcrs.keySet().forEach(pcrAfterGap::set);
  }

  /** Forgets a stream, all of which has been released. */
  void clear() {
    toRenumber.clear();
    holes.clear();
    Arrays.fill(shifts, (byte) 0);
    pcrs.clear();
    pcrAfterGap.clear();
  }

  /** Puts out the packets before the first that is held. */
  void release() {
    while (isNextFree()) {
      byte[] packets = new byte[PACKETS_PER_WRITE * PACKET_BYTES];
      int length = 0;
      while (length < packets.length && isNextFree()) {
        Slot slot = waiting.remove();
        if (slot.kind() == Kind.HOLE) {
          holes.set(slot.pid());
          continue;
        }
        System.arraycopy(slot.bytes(), slot.at(), packets, length, PACKET_BYTES);
        number(packets, length, slot.kind());
        length += PACKET_BYTES;
      }
      if (length > 0) {
        output.accept(length == packets.length ? packets : Arrays.copyOf(packets, length));
      }
    }
  }

  @SuppressWarnings("ReferenceEquality") // The very slot is meant.
  private boolean isNextFree() {
    Slot next = waiting.peek();
    return next != null && (holds.isEmpty() || holds.get(next.pid()) != next);
  }

  private void number(byte[] packets, int at, Kind kind) {
    int pid = TsPacket.pid(packets, at);
    int own = TsPacket.continuity(packets, at);
    int following = counters[pid] + (TsPacket.hasPayload(packets, at) ? 1 : 0);
    if (holes.get(pid) && TsPacket.hasPayload(packets, at)) {
      holes.clear(pid);
      following++;
      shifts[pid]++;
    }
    if (kind == Kind.RESUMED) {
      shifts[pid] = (byte) (following - own);
    }
    counters[pid] = (byte) (kind == Kind.MADE ? following : own + shifts[pid]);
    TsPacket.setContinuity(packets, at, counters[pid]);
  }

  private void addClockOf(byte[] bytes, int at) {
    if (TsPacket.pcr(bytes, at) >= 0) {
      byte[] packet = clockOnly(bytes, at);
      packet[5] |= (byte) (bytes[at + 5] & 0x80); // discontinuity_indicator
      insert(packet);
    }
  }

  private void followClock(byte[] bytes, int at) {
    long pcr = TsPacket.pcr(bytes, at);
    if (pcr < 0) {
      return;
    }
    int pid = TsPacket.pid(bytes, at);
    Long last = pcrs.put(pid, pcr);
    if (last != null && pcrAfterGap.get(pid) && !TsPacket.marksDiscontinuity(bytes, at)) {
      long step = pcr - last;
      long parts = step > MAX_PCR_GAP ? 0 : (step + MAX_PCR_STEP - 1) / MAX_PCR_STEP;
      for (long part = 1; part < parts; part++) {
        byte[] packet = clockOnly(bytes, at);
        TsPacket.setPcr(packet, 0, last + step * part / parts);
        insert(packet);
      }
    }
    pcrAfterGap.clear(pid);
  }

  private static byte[] clockOnly(byte[] bytes, int at) {
    byte[] packet = Arrays.copyOfRange(bytes, at, at + PACKET_BYTES);
    TsPacket.keepOnlyPcr(packet, 0);
    return packet;
  }
}
