package io.mendcast.codec.ts;

import static io.mendcast.codec.ts.TsFramer.PACKET_BYTES;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** The packets of the latest PAT and PMTs, to put before a stream that begins in its middle. */
public final class TablePackets {
  /** A PAT or PMT section takes at most six packets, and one program needs two sections. */
  private static final int MAX_PACKETS = 1024;

  /** By PID, so the PAT comes first: the packets of the last section. */
  private final Map<Integer, List<byte[]>> sections = new TreeMap<>();

  private int count;

  /** Takes a packet that is part of a table. */
  public void accept(byte[] bytes, int offset) {
    List<byte[]> section =
        sections.computeIfAbsent(TsPacket.pid(bytes, offset), pid -> new ArrayList<>());
    boolean starts = TsPacket.startsUnit(bytes, offset);
    if (starts) {
      count -= section.size();
      section.clear();
    }
    if ((starts || !section.isEmpty()) && count < MAX_PACKETS) {
      section.add(Arrays.copyOfRange(bytes, offset, offset + PACKET_BYTES));
      count++;
    }
  }

  /** Returns the packets, each in an array of its own. */
  public List<byte[]> packets() {
    return sections.values().stream().flatMap(List::stream).toList();
  }
}
