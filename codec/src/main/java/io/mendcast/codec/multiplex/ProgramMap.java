package io.mendcast.codec.multiplex;

import static io.mendcast.codec.multiplex.TableWriter.CRC_BYTES;
import static io.mendcast.codec.ts.TsPacket.uint16;

import io.mendcast.codec.ts.Program;
import io.mendcast.codec.ts.TsPacket;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntUnaryOperator;

/**
 * A program, with the section of its PMT (ISO/IEC 13818-1, 2.4.4.8).
 *
 * @param pmt which nobody changes
 */
public record ProgramMap(Program program, ByteBuffer pmt) {
  private static final int NUMBER_AT = 3;
  private static final int PCR_PID_AT = 8;
  private static final int CA_DESCRIPTOR = 0x09;

  /** Returns the null PID for a program without a clock. */
  public int pcrPid() {
    return pmt.getShort(PCR_PID_AT) & 0x1FFF;
  }

  /** Returns a copy of the PMT's section. */
  public byte[] section() {
    byte[] section = new byte[pmt.limit()];
    pmt.get(0, section);
    return section;
  }

  /** Returns the section with another program number and other PIDs, and no checksum yet. */
  public byte[] section(int number, IntUnaryOperator newPid) {
    byte[] section = section();
    ByteBuffer.wrap(section).putShort(NUMBER_AT, (short) number);
    for (int at : placesOfPids(section)) {
      TsPacket.putPid(section, at, newPid.applyAsInt(pidAt(section, at)));
    }
    return section;
  }

  /** Returns all the PIDs that it names: of the clock, the tracks and the keys (ECMs). */
  public List<Integer> pids() {
    byte[] section = section();
    return placesOfPids(section).stream()
        .map(at -> pidAt(section, at))
        .filter(pid -> pid != TsPacket.NULL_PID)
        .distinct()
        .toList();
  }

  /** Returns the PIDs that the conditional access descriptors of a CAT name, those of EMMs. */
  static List<Integer> pidsInCat(byte[] section) {
    return placesOfCaPids(section, 8, section.length - CRC_BYTES).stream()
        .map(at -> pidAt(section, at))
        .toList();
  }

  /** Tells whether it names a system of conditional access, for itself or for a track. */
  boolean hasConditionalAccess() {
    return placesOfPids(section()).size() > 1 + program.streams().size();
  }

  private static List<Integer> placesOfPids(byte[] section) {
    List<Integer> places = new ArrayList<>(List.of(PCR_PID_AT));
    int end = section.length - CRC_BYTES;
    int at = Math.min(end, 12 + (uint16(section, 10) & 0xFFF));
    places.addAll(placesOfCaPids(section, 12, at));
    while (at + 5 <= end) {
      int next = Math.min(end, at + 5 + (uint16(section, at + 3) & 0xFFF));
      places.add(at + 1);
      places.addAll(placesOfCaPids(section, at + 5, next));
      at = next;
    }
    return places;
  }

  private static List<Integer> placesOfCaPids(byte[] section, int from, int to) {
    List<Integer> places = new ArrayList<>();
    for (int at = from; at + 6 <= to; at += 2 + (section[at + 1] & 0xFF)) {
      if (section[at] == CA_DESCRIPTOR && (section[at + 1] & 0xFF) >= 4) {
        places.add(at + 4);
      }
    }
    return places;
  }

  private static int pidAt(byte[] section, int at) {
    return uint16(section, at) & 0x1FFF;
  }
}
