package io.mendcast.codec.splice;

import static io.mendcast.codec.ts.TsFramer.PACKET_BYTES;

import io.mendcast.codec.ts.PesHeader;
import io.mendcast.codec.ts.TsPacket;

/** The times of PES packets: 90,000 ticks a second, in 33 bits that wrap. */
final class Ticks {
  static final long SECOND = 90_000;
  static final long NONE = -1;

  /** A PCR counts this many times as fast. */
  static final long PCR_A_TICK = 300;

  private static final long WRAP = 1L << 33;

  private Ticks() {}

  static long plus(long ticks, long more) {
    return Math.floorMod(ticks + more, WRAP);
  }

  /** Returns how much later the first is than the second, by the shorter way round. */
  static long after(long ticks, long earlier) {
    return Math.floorMod(ticks - earlier + WRAP / 2, WRAP) - WRAP / 2;
  }

  static long plusPcr(long pcr, long ticks) {
    return Math.floorMod(pcr + ticks * PCR_A_TICK, WRAP * PCR_A_TICK);
  }

  static long ofNanos(long nanos) {
    return nanos / 100_000 * 9;
  }

  static long toNanos(long ticks) {
    return ticks * 100_000 / 9;
  }

  /** Returns the decoding time of the PES packet that starts in a TS packet, or NONE. */
  static long dts(byte[] packet) {
    return startsPes(packet)
        ? PesHeader.dts(packet, TsPacket.payloadStart(packet, 0), PACKET_BYTES)
        : NONE;
  }

  /** The same for its presentation time. */
  static long pts(byte[] packet) {
    return startsPes(packet)
        ? PesHeader.pts(packet, TsPacket.payloadStart(packet, 0), PACKET_BYTES)
        : NONE;
  }

  private static boolean startsPes(byte[] packet) {
    return TsPacket.startsUnit(packet, 0)
        && !TsPacket.isScrambled(packet, 0)
        && !TsPacket.hasError(packet, 0)
        && PesHeader.isValid(packet, TsPacket.payloadStart(packet, 0), PACKET_BYTES);
  }
}
