package io.mendcast.receiver;

import com.google.common.collect.AbstractIterator;
import io.mendcast.protocol.message.Packet;
import io.mendcast.protocol.payload.Expander;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The TS packets of a stretch of the stream, with an empty array for each packet that is missing.
 */
final class Upcoming implements Iterable<byte[]> {
  static final byte[] MISSING = {};

  private final List<@Nullable Packet> packets;
  private final boolean compact;

  /** The first packet is the one before the stretch, in which a compact TS packet may begin. */
  Upcoming(List<@Nullable Packet> packets, boolean compact) {
    this.packets = packets;
    this.compact = compact;
  }

  @Override
  public Iterator<byte[]> iterator() {
    return new AbstractIterator<>() {
      private @Nullable Expander expander;
      private byte[] room = MISSING;
      private int next = 1;

      @Override
      protected byte @Nullable [] computeNext() {
        while (next < packets.size()) {
          Packet packet = packets.get(next++);
          if (packet == null) {
            expander = null;
            return MISSING;
          }
          byte[] bytes = compact ? expand(packet, packets.get(next - 2)) : packet.payload();
          if (bytes.length > 0) {
            return bytes;
          }
        }
        return endOfData();
      }

      private byte[] expand(Packet packet, @Nullable Packet before) {
        if (expander == null) {
          expander = new Expander();
          room = room.length > 0 ? room : new byte[Expander.MAX_BYTES];
          if (before != null) {
            expander.expand(before.payload(), room, 0);
          }
        }
        return Arrays.copyOf(room, expander.expand(packet.payload(), room, 0));
      }
    };
  }
}
