package io.mendcast.simulator.gop;

import static com.google.common.base.Preconditions.checkArgument;
import static io.mendcast.codec.ts.TsFramer.PACKET_BYTES;

import io.mendcast.codec.StreamIndex;
import io.mendcast.codec.frames.Frame;
import java.io.ByteArrayOutputStream;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;

/** Real video with the structure of a {@link Gop}, from which whole frames can be taken out. */
public final class GopClip {
  private final byte[] stream;
  private final List<Frame> displayOrder;
  private final int gops;

  /** Takes clean 188-byte packets. Only the last GOP may stray from the pattern. */
  public GopClip(byte[] stream, Gop gop) {
    this.stream = stream;
    displayOrder =
        StreamIndex.of(stream).frames().stream()
            .sorted(Comparator.comparingLong(Frame::pts))
            .toList();
    checkArgument(!displayOrder.isEmpty(), "has no video that Mendcast can read");
    gops = (displayOrder.size() + gop.length() - 1) / gop.length();
    for (int frame = 0; frame < (gops - 1) * gop.length(); frame++) {
      char type = displayOrder.get(frame).type().name().charAt(0);
      checkArgument(
          type == gop.type(frame), "does not follow %s: frame %s is %s", gop, frame, type);
    }
  }

  /** Returns how many GOPs cover the clip. */
  public int gops() {
    return gops;
  }

  /** Returns the stream without these frames, counted in display order. Tables always arrive. */
  public byte[] without(BitSet frames) {
    BitSet dropped = new BitSet();
    frames.get(0, displayOrder.size()).stream()
        .mapToObj(displayOrder::get)
        .forEach(frame -> mark(frame, dropped));
    ByteArrayOutputStream kept = new ByteArrayOutputStream(stream.length);
    for (int packet = 0; packet < stream.length / PACKET_BYTES; packet++) {
      if (!dropped.get(packet)) {
        kept.write(stream, packet * PACKET_BYTES, PACKET_BYTES);
      }
    }
    return kept.toByteArray();
  }

  private void mark(Frame frame, BitSet dropped) {
    for (int packet = (int) frame.firstPacket(); packet <= frame.lastPacket(); packet++) {
      int at = packet * PACKET_BYTES;
      if (((stream[at + 1] & 0x1f) << 8 | (stream[at + 2] & 0xff)) == frame.pid()) {
        dropped.set(packet);
      }
    }
  }
}
