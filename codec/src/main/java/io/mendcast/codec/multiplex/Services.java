package io.mendcast.codec.multiplex;

import static io.mendcast.codec.multiplex.TableWriter.CRC_BYTES;
import static io.mendcast.codec.ts.TsPacket.uint16;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.mendcast.codec.ts.SectionReader;
import io.mendcast.codec.ts.TsPacket;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/**
 * What a multiplex says of its programs in DVB's service description table (SDT; ETSI EN 300 468,
 * 5.2.3), or else in ATSC's virtual channel table (A/65, 6.3).
 */
final class Services {
  static final int SDT_PID = 0x11;

  private static final int ATSC_PID = 0x1FFB;
  private static final int SDT = 0x42;
  private static final int TERRESTRIAL_VCT = 0xC8;
  private static final int CABLE_VCT = 0xC9;
  private static final int SERVICE_DESCRIPTOR = 0x48;
  private static final int SDT_HEADER_BYTES = 11;
  private static final int VCT_ENTRY_BYTES = 32;

  /** The first of the ids that DVB keeps for private networks (ETSI TS 101 162). */
  private static final int PRIVATE_NETWORK = 0xFF00;

  /**
   * One program's service.
   *
   * @param entry as an SDT lists it
   */
  @SuppressWarnings("ArrayRecordComponent") // Never compared or changed.
  record Service(String name, int networkId, byte[] entry) {
    /** Describes a television service that is running. */
    static Service named(int number, String name) {
      byte[] text = name.getBytes(UTF_8);
      ByteBuffer entry = ByteBuffer.allocate(11 + text.length).putShort((short) number);
      entry.put((byte) 0xFC).putShort((short) (0x8000 | (6 + text.length)));
      entry.put((byte) SERVICE_DESCRIPTOR).put((byte) (4 + text.length)).put(new byte[] {1, 0});
      entry.put((byte) (1 + text.length)).put(DvbText.UTF_8_TABLE).put(text);
      return new Service(name, PRIVATE_NETWORK, entry.array());
    }

    /** Returns an SDT that lists this service alone. */
    byte[] table(int streamId) {
      ByteBuffer body = ByteBuffer.allocate(3 + entry.length).putShort((short) networkId);
      return TableWriter.section(SDT, streamId, body.put((byte) 0xFF).put(entry).array());
    }
  }

  private final SectionReader dvb = new SectionReader(this::read);
  private final SectionReader atsc = new SectionReader(this::read);

  /** By table and then by section, so that the SDT comes first. */
  private final Map<Integer, Map<Integer, Service>> sections = new TreeMap<>();

  private final Map<Integer, byte[]> lastBytes = new HashMap<>();
  private final Runnable onChange;

  Services(Runnable onChange) {
    this.onChange = onChange;
  }

  /** Reads the packet if its PID carries one of the tables, and tells whether it does. */
  boolean accept(byte[] bytes, int offset) {
    int pid = TsPacket.pid(bytes, offset);
    if (pid != SDT_PID && pid != ATSC_PID) {
      return false;
    }
    (pid == SDT_PID ? dvb : atsc).accept(bytes, offset);
    return true;
  }

  Optional<Service> of(int program) {
    return sections.values().stream()
        .filter(section -> section.containsKey(program))
        .map(section -> section.get(program))
        .findFirst();
  }

  private void read(byte[] section) {
    int table = section[0] & 0xFF;
    int key = table << 8 | (section[6] & 0xFF);
    if ((table != SDT && table != TERRESTRIAL_VCT && table != CABLE_VCT)
        || Arrays.equals(lastBytes.put(key, section), section)) {
      return;
    }
    sections.put(key, table == SDT ? readSdt(section) : readVct(section));
    int last = section[7] & 0xFF;
    lastBytes.keySet().removeIf(other -> other >> 8 == table && (other & 0xFF) > last);
    sections.keySet().retainAll(lastBytes.keySet());
    onChange.run();
  }

  private static Map<Integer, Service> readSdt(byte[] section) {
    Map<Integer, Service> services = new HashMap<>();
    int end = section.length - CRC_BYTES;
    for (int at = SDT_HEADER_BYTES; at + 5 <= end; ) {
      int next = at + 5 + (uint16(section, at + 3) & 0xFFF);
      if (next <= end) {
        byte[] entry = Arrays.copyOfRange(section, at, next);
        services.put(uint16(section, at), new Service(nameIn(entry), uint16(section, 8), entry));
      }
      at = next;
    }
    return services;
  }

  /** A service descriptor has a type, the provider's name, and the service's (6.2.33). */
  private static String nameIn(byte[] entry) {
    for (int at = 5; at + 4 <= entry.length; at += 2 + (entry[at + 1] & 0xFF)) {
      int end = Math.min(entry.length, at + 2 + (entry[at + 1] & 0xFF));
      int name = at + 5 + (entry[at + 3] & 0xFF);
      if (entry[at] == SERVICE_DESCRIPTOR && name <= end) {
        return DvbText.read(entry, name, Math.min(end, name + (entry[name - 1] & 0xFF)));
      }
    }
    return "";
  }

  private static Map<Integer, Service> readVct(byte[] section) {
    Map<Integer, Service> services = new HashMap<>();
    int at = 10;
    for (int left = section[9] & 0xFF; left > 0 && at + VCT_ENTRY_BYTES <= section.length; left--) {
      String name = DvbText.printable(new String(section, at, 14, UTF_16BE));
      int program = uint16(section, at + 24);
      // It may list the channels of other multiplexes too.
      if (uint16(section, at + 22) == uint16(section, 3) || !services.containsKey(program)) {
        services.put(program, Service.named(program, name));
      }
      at += VCT_ENTRY_BYTES + (uint16(section, at + 30) & 0x3FF);
    }
    return services;
  }
}
