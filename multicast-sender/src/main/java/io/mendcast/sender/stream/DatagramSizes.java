package io.mendcast.sender.stream;

import io.mendcast.codec.ts.TsFramer;
import io.mendcast.fec.Encoder;
import io.mendcast.protocol.message.Packet;
import io.mendcast.protocol.payload.PayloadBuilder;
import io.mendcast.protocol.wire.Wire;

/**
 * How the MTU is shared out. Parity is the longest datagram, so it sets the limits.
 *
 * @param payloadBytes the length of a full packet
 * @param subsetBytes the room for a parity datagram's bitmap and appended packets
 * @param parityOverheadBytes all else in a parity datagram, beyond the longest payload under it
 */
public record DatagramSizes(int payloadBytes, int subsetBytes, int parityOverheadBytes) {
  private static final int MAX_TS_PACKETS = 7;
  private static final int MIN_SUBSET_BYTES = 40;

  /**
   * Compact packets take all other room. Less would save 0.1% of the bytes for each 30, but a
   * subset could not reach over a whole window of a stream of a few Mbit/s.
   */
  private static final int COMPACT_SUBSET_BYTES = 64;

  /** Keeps a codeword well within the history that receivers keep. */
  private static final int MAX_SUBSET_BYTES = 128;

  /** Left free by the bitmap, so that later rounds can append a few packets. */
  private static final int APPEND_BYTES = 12;

  public static DatagramSizes of(int maxDatagramBytes, Wire wire, boolean compact) {
    int overhead = wire.parityOverheadBytes() + Encoder.OVERHEAD_BYTES;
    int room = maxDatagramBytes - overhead;
    int tsPackets = Math.min(MAX_TS_PACKETS, (room - MIN_SUBSET_BYTES) / TsFramer.PACKET_BYTES);
    int payload = tsPackets * TsFramer.PACKET_BYTES;
    if (compact) {
      payload = Math.max(payload, Math.min(Packet.MAX_PAYLOAD_BYTES, room - COMPACT_SUBSET_BYTES));
    }
    return new DatagramSizes(payload, Math.min(MAX_SUBSET_BYTES, room - payload), overhead);
  }

  /** Returns a builder of payloads of this length. */
  public PayloadBuilder payloadBuilder(boolean compact) {
    return compact
        ? PayloadBuilder.compact(payloadBytes)
        : PayloadBuilder.whole(payloadBytes / TsFramer.PACKET_BYTES);
  }

  /** Returns how many consecutive packets a new subset may reach over. */
  public int maxSpan() {
    return (subsetBytes - APPEND_BYTES) * Byte.SIZE;
  }

  /** Returns about the length of a parity datagram over so many packets. */
  public int parityBytes(int longestBytes, int packets) {
    return longestBytes + parityOverheadBytes + Math.min(subsetBytes, packets / Byte.SIZE + 1);
  }
}
