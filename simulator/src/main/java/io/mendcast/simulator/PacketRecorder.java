package io.mendcast.simulator;

import static com.google.common.base.Preconditions.checkState;

import io.mendcast.codec.ts.TsFramer;
import io.mendcast.protocol.message.Beacon;
import io.mendcast.protocol.message.Downstream;
import io.mendcast.protocol.message.Message;
import io.mendcast.protocol.message.Packet;
import io.mendcast.protocol.wire.Rejection;
import io.mendcast.protocol.wire.Wire;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;

/** Notes which TS packets went into each packet, as the sender's wire sees them go. */
final class PacketRecorder implements Wire {
  private final Wire wire = Wire.plain();
  private final Clip clip;
  private final boolean payloads;

  /** The number of each packet's first TS packet, and then of the next to come. */
  private final List<Integer> firstTs = new ArrayList<>(List.of(0));

  /** The TS packets that went into some packet: all, unless the sender drops frames. */
  private final BitSet sent = new BitSet();

  private final Rewrites rewrites = Rewrites.none();

  PacketRecorder(Clip clip, boolean payloads) {
    this.clip = clip;
    this.payloads = payloads;
  }

  @Override
  public byte[] encode(Message message) {
    if (message instanceof Downstream.Source source) {
      int next = firstTs.get(packets());
      for (int offset = 0; offset < source.payload().length; offset += TsFramer.PACKET_BYTES) {
        while (!rewrites.match(clip, next, source.payload(), offset)) {
          next++;
        }
        sent.set(next++);
      }
      firstTs.add(next);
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
    if (payloads) {
      int[] carried =
          IntStream.range(firstTs.get(number), firstTs.get(number + 1)).filter(sent::get).toArray();
      boolean right = packet.payload().length == carried.length * TsFramer.PACKET_BYTES;
      for (int i = 0; right && i < carried.length; i++) {
        right = isAt(carried[i], packet.payload(), i * TsFramer.PACKET_BYTES);
      }
      checkState(right, "packet %s is corrupt", number);
    }
    return number;
  }

  /** Returns the TS packets in a packet. */
  BitSet tsPackets(int packet) {
    BitSet carried = new BitSet();
    carried.set(firstTs.get(packet), firstTs.get(packet + 1));
    carried.and(sent);
    return carried;
  }

  ReceivedClip picture(BitSet playedPackets) {
    BitSet lost = (BitSet) sent.clone();
    lost.flip(0, clip.tsPackets());
    for (int packet = playedPackets.nextClearBit(0);
        packet < packets();
        packet = playedPackets.nextClearBit(packet + 1)) {
      lost.set(firstTs.get(packet), firstTs.get(packet + 1));
    }
    return new ReceivedClip(clip, lost, rewrites);
  }

  private boolean isAt(int tsPacket, byte[] payload, int offset) {
    return rewrites
        .asSent(clip, tsPacket)
        .equals(ByteBuffer.wrap(payload, offset, TsFramer.PACKET_BYTES));
  }
}
