package io.mendcast.simulator;

import static com.google.common.base.Preconditions.checkState;

import io.mendcast.codec.ts.TsFramer;
import io.mendcast.protocol.payload.Expander;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;

/** Notes which TS packets went into each of the sender's packets. */
final class PacketRecorder {
  private final Clip clip;
  private final boolean payloads;

  /** The number of the first TS packet that ends in each packet, and then of the next to come. */
  private final List<Integer> firstTs = new ArrayList<>(List.of(0));

  /** The TS packets that went into some packet: all, unless the sender drops frames. */
  private final BitSet sent = new BitSet();

  /** The compact packets that end within a TS packet. */
  private final BitSet cut = new BitSet();

  private final Expander expander = new Expander();
  private final byte[] expanded = new byte[Expander.MAX_BYTES];
  private final Rewrites rewrites = Rewrites.none();

  PacketRecorder(Clip clip, boolean payloads) {
    this.clip = clip;
    this.payloads = payloads;
  }

  /** Takes the payload of the next packet. */
  void add(byte[] payload, boolean compact) {
    if (compact) {
      note(expanded, expander.expand(payload, expanded, 0));
      cut.set(packets() - 1, expander.isCut());
    } else {
      note(payload, payload.length);
    }
  }

  int packets() {
    return firstTs.size() - 1;
  }

  /** Returns the TS packets that are lost with a packet. */
  BitSet tsPackets(int packet) {
    BitSet carried = new BitSet();
    addTsPackets(packet, carried);
    carried.and(sent);
    return carried;
  }

  /** Returns what a receiver put out, having checked its bytes if it had payloads. */
  ReceivedClip picture(PlayedPackets played) {
    BitSet lost = (BitSet) sent.clone();
    lost.flip(0, clip.tsPackets());
    for (int packet = played.numbers().nextClearBit(0);
        packet < packets();
        packet = played.numbers().nextClearBit(packet + 1)) {
      addTsPackets(packet, lost);
    }
    ReceivedClip picture = new ReceivedClip(clip, lost, rewrites);
    checkState(!payloads || played.isExactly(picture), "a receiver's output is corrupt");
    return picture;
  }

  private void note(byte[] tsPackets, int length) {
    int next = firstTs.get(packets());
    for (int offset = 0; offset < length; offset += TsFramer.PACKET_BYTES) {
      while (!rewrites.match(clip, next, tsPackets, offset)) {
        next++;
      }
      sent.set(next++);
    }
    firstTs.add(next);
  }

  private void addTsPackets(int packet, BitSet to) {
    int end = firstTs.get(packet + 1);
    to.set(firstTs.get(packet), cut.get(packet) ? sent.nextSetBit(end) + 1 : end);
  }
}
