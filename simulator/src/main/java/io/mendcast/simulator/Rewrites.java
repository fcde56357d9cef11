package io.mendcast.simulator;

import static io.mendcast.codec.ts.TsFramer.PACKET_BYTES;

import io.mendcast.codec.ts.TsPacket;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;

/**
 * The TS packets of a clip that left the sender changed. There are none unless it drops frames.
 *
 * @param packets by their number in the clip, as they were sent
 * @param emptied those of dropped frames, of which only the PCR was sent
 */
public record Rewrites(Map<Integer, ByteBuffer> packets, BitSet emptied) {
  /** Returns those of a sender that changes nothing. */
  public static Rewrites none() {
    return new Rewrites(new HashMap<>(), new BitSet());
  }

  /** Returns whether a sent TS packet was made from this one of the clip, and notes any change. */
  boolean match(Clip clip, int number, byte[] sent, int offset) {
    int from = number * PACKET_BYTES;
    ByteBuffer seen = ByteBuffer.wrap(sent, offset, PACKET_BYTES);
    if (seen.equals(ByteBuffer.wrap(clip.bytes(), from, PACKET_BYTES))) {
      return true;
    }
    byte[] packet = Arrays.copyOfRange(clip.bytes(), from, from + PACKET_BYTES);
    TsPacket.setContinuity(packet, 0, TsPacket.continuity(sent, offset));
    boolean whole = seen.equals(ByteBuffer.wrap(packet));
    if (!whole && TsPacket.pcr(packet, 0) >= 0) {
      TsPacket.keepOnlyPcr(packet, 0);
    }
    if (!seen.equals(ByteBuffer.wrap(packet))) {
      return false;
    }
    packets.put(number, ByteBuffer.wrap(packet));
    emptied.set(number, !whole);
    return true;
  }

  /** Returns a TS packet of the clip as it was sent. */
  ByteBuffer asSent(Clip clip, int number) {
    ByteBuffer changed = packets.get(number);
    return changed != null
        ? changed.duplicate()
        : ByteBuffer.wrap(clip.bytes(), number * PACKET_BYTES, PACKET_BYTES);
  }
}
