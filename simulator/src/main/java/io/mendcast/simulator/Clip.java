package io.mendcast.simulator;

import io.mendcast.codec.StreamIndex;
import io.mendcast.codec.frames.Frame;
import io.mendcast.codec.ts.Pacer;
import io.mendcast.codec.ts.TsFramer;
import java.io.ByteArrayOutputStream;
import java.util.Arrays;
import java.util.stream.LongStream;

/** A transport stream in memory, with its frames and the time of each TS packet. */
public final class Clip {
  private final byte[] bytes;
  private final long[] timesNanos;
  private final StreamIndex index;

  private Clip(byte[] bytes) {
    this.bytes = bytes;
    index = StreamIndex.of(bytes);
    LongStream.Builder times = LongStream.builder();
    Pacer pacer = new Pacer((packet, offset, timeNanos) -> times.add(timeNanos));
    for (int offset = 0; offset < bytes.length; offset += TsFramer.PACKET_BYTES) {
      pacer.accept(bytes, offset);
    }
    pacer.finish();
    timesNanos = times.build().toArray();
  }

  private Clip(byte[] bytes, StreamIndex index, long[] timesNanos) {
    this.bytes = bytes;
    this.index = index;
    this.timesNanos = timesNanos;
  }

  /** Returns the same stream at a constant rate, as a multiplexer would send it. */
  public Clip evenlyPaced() {
    long[] even = new long[tsPackets()];
    Arrays.setAll(even, packet -> durationNanos() / tsPackets() * packet);
    return new Clip(bytes, index, even);
  }

  /**
   * Returns its mean rate as plain UDP with 7 TS packets a datagram, in bit/s of Ethernet frames.
   */
  public double plainRate() {
    double frameBytes = 7 * TsFramer.PACKET_BYTES + Bottleneck.ETHERNET_IP_UDP_BYTES;
    return tsPackets() / 7.0 * frameBytes * 8e9 / (double) durationNanos();
  }

  /** Reads the content of a file, which may have junk or longer packets. */
  public static Clip of(byte[] content) {
    ByteArrayOutputStream clean = new ByteArrayOutputStream(content.length);
    TsFramer framer =
        new TsFramer((packet, offset) -> clean.write(packet, offset, TsFramer.PACKET_BYTES));
    framer.accept(content, 0, content.length);
    framer.finish();
    return new Clip(clean.toByteArray());
  }

  /**
   * Returns the clip up to the first key frame at or after a time, or all if none comes so late.
   */
  public Clip first(long nanos) {
    LongStream cuts =
        index.frames().stream().anyMatch(Frame::isKey)
            ? index.frames().stream().filter(Frame::isKey).mapToLong(Frame::firstPacket)
            : LongStream.range(0, tsPackets());
    long cut =
        cuts.filter(packet -> timesNanos[(int) packet] >= Math.max(1, nanos))
            .findFirst()
            .orElse(tsPackets());
    return cut == tsPackets()
        ? this
        : new Clip(Arrays.copyOf(bytes, (int) cut * TsFramer.PACKET_BYTES));
  }

  /** Returns the clean 188-byte packets. Callers do not change them. */
  public byte[] bytes() {
    return bytes;
  }

  /** Returns the frames. */
  public StreamIndex index() {
    return index;
  }

  /** Returns the number of TS packets. */
  public int tsPackets() {
    return timesNanos.length;
  }

  /** Returns the time from the first TS packet to the last. */
  public long durationNanos() {
    return timesNanos.length == 0 ? 0 : timesNanos[timesNanos.length - 1];
  }

  long timeNanos(int tsPacket) {
    return timesNanos[tsPacket];
  }
}
