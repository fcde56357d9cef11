package io.mendcast.simulator;

import static com.google.common.base.Preconditions.checkState;

import io.mendcast.codec.TsFramer;
import io.mendcast.protocol.Beacon;
import io.mendcast.protocol.Downstream;
import io.mendcast.protocol.Message;
import io.mendcast.protocol.Packet;
import io.mendcast.protocol.Rejection;
import io.mendcast.protocol.Wire;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;

/** Notes which TS packets went into each packet, as the sender's wire sees them go. */
final class Ledger implements Wire {
  private final Wire wire = Wire.plain();
  private final Clip clip;
  private final boolean payloads;

  /** The number of each packet's first TS packet, and then of the next to come. */
  private final List<Integer> firstTs = new ArrayList<>(List.of(0));

  Ledger(Clip clip, boolean payloads) {
    this.clip = clip;
    this.payloads = payloads;
  }

  @Override
  public byte[] encode(Message message) {
    if (message instanceof Downstream.Source source) {
      firstTs.add(firstTs.get(packets()) + source.payload().length / TsFramer.PACKET_BYTES);
    }
    return wire.encode(message);
  }

  @Override
  public Message decode(byte[] datagram) throws Rejection {
    return wire.decode(datagram);
  }

  @Override
  public int parityOverheadBytes() {
    return wire.parityOverheadBytes();
  }

  int packets() {
    return firstTs.size() - 1;
  }

  /** Returns the number of a packet that a receiver put out, having checked any payload. */
  int identify(Packet packet) {
    int number = packet.sequence() - Beacon.FIRST_SEQUENCE;
    int from = firstTs.get(number) * TsFramer.PACKET_BYTES;
    int to = firstTs.get(number + 1) * TsFramer.PACKET_BYTES;
    byte[] payload = packet.payload();
    checkState(
        !payloads || Arrays.equals(payload, 0, payload.length, clip.bytes(), from, to),
        "packet %s is corrupt",
        number);
    return number;
  }

  /** Returns the TS packets in a packet. */
  BitSet tsPackets(int packet) {
    BitSet carried = new BitSet();
    carried.set(firstTs.get(packet), firstTs.get(packet + 1));
    return carried;
  }

  Picture picture(BitSet playedPackets) {
    BitSet lost = new BitSet();
    for (int packet = playedPackets.nextClearBit(0);
        packet < packets();
        packet = playedPackets.nextClearBit(packet + 1)) {
      lost.set(firstTs.get(packet), firstTs.get(packet + 1));
    }
    return new Picture(clip, lost);
  }
}
