package io.mendcast.concealment;

import static io.mendcast.codec.ts.TsFramer.PACKET_BYTES;

import io.mendcast.codec.ts.TsPacket;
import io.mendcast.concealment.pes.Pes;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;

/** Reads what is still to be played of a PID, from one of its TS packets on. */
final class Lookahead {
  private final Iterator<byte[]> upcoming;
  private final int pid;
  private byte[] bytes;
  private int at;
  private boolean passedHole;

  Lookahead(byte[] bytes, int at, Iterable<byte[]> upcoming) {
    this(TsPacket.pid(bytes, at), bytes, at, upcoming);
  }

  /** Starts between two payloads. */
  Lookahead(int pid, Iterable<byte[]> upcoming) {
    this(pid, new byte[0], 0, upcoming);
  }

  private Lookahead(int pid, byte[] bytes, int at, Iterable<byte[]> upcoming) {
    this.pid = pid;
    this.bytes = bytes;
    this.at = at;
    this.upcoming = upcoming.iterator();
  }

  /**
   * Tells whether a hole comes before the next PES packet, and within so many more bytes.
   *
   * @param stuffingEnds whether to look no further than a TS packet with stuffing
   */
  boolean findsHoleWithin(int payloadBytes, boolean stuffingEnds) {
    for (int left = payloadBytes; left > 0; ) {
      boolean more = advance();
      if (passedHole
          || !more
          || TsPacket.startsUnit(bytes, at)
          || (stuffingEnds && PesCollector.isStuffed(bytes, at))) {
        return passedHole;
      }
      left -= at + PACKET_BYTES - TsPacket.payloadStart(bytes, at);
    }
    return false;
  }

  /**
   * Moves to the next TS packet, and tells whether it starts a PES packet with no hole before it.
   */
  boolean reachesStart() {
    return advance() && !passedHole && TsPacket.startsUnit(bytes, at);
  }

  /**
   * Returns up to so many PES packets, from the one that starts here on. The last may be cut short.
   */
  List<Pes> pesPackets(int limit) {
    List<Pes> found = new ArrayList<>();
    PesCollector collector = new PesCollector(bytes, at);
    while (found.size() < limit) {
      if (!advance()) {
        collector.cut();
        found.add(collector.toPes());
        break;
      }
      if (passedHole) {
        collector.gap();
      }
      if (TsPacket.startsUnit(bytes, at)) {
        collector.meet(bytes, at);
        found.add(collector.toPes());
        collector = new PesCollector(bytes, at);
      } else {
        collector.add(bytes, at);
      }
    }
    return found;
  }

  /** Moves to the next packet of the PID that has a payload, if there is one. */
  private boolean advance() {
    passedHole = false;
    do {
      at += PACKET_BYTES;
      while (at + PACKET_BYTES > bytes.length) {
        if (!upcoming.hasNext()) {
          return false;
        }
        bytes = upcoming.next();
        at = 0;
        passedHole |= bytes.length == 0;
      }
    } while (TsPacket.pid(bytes, at) != pid || !TsPacket.hasPayload(bytes, at));
    return true;
  }
}
