package io.mendcast.simulator;

import io.mendcast.protocol.message.Beacon;
import io.mendcast.protocol.message.Packet;
import java.util.BitSet;
import java.util.zip.CRC32C;

/** The packets that one receiver played, and a checksum of all that it put out. */
final class PlayedPackets {
  private final BitSet numbers = new BitSet();
  private final CRC32C checksum = new CRC32C();

  void add(Packet packet) {
    numbers.set(packet.sequence() - Beacon.FIRST_SEQUENCE);
    checksum.update(packet.payload());
  }

  /** Returns their numbers, from 0, as a live view. */
  BitSet numbers() {
    return numbers;
  }

  boolean isExactly(ReceivedClip picture) {
    CRC32C expected = new CRC32C();
    for (int packet = 0; packet < picture.clip().tsPackets(); packet++) {
      if (!picture.lostTsPackets().get(packet)) {
        expected.update(picture.rewrites().asSent(picture.clip(), packet));
      }
    }
    return expected.getValue() == checksum.getValue();
  }
}
