package io.mendcast.sender.stream;

import io.mendcast.codec.ts.Content;
import io.mendcast.codec.ts.TsFramer;
import io.mendcast.protocol.engine.Engine;
import java.util.Arrays;

/** Gathers TS packets into packets: full ones, or what has come when a short timer ends. */
public final class Packetizer {
  /** Takes a finished packet, and what each of its TS packets carries. */
  public interface Sink {
    void packet(byte[] payload, Content[] contents, long nowNanos);
  }

  /** Longer fills more packets of a slow stream; shorter adds less to the latency. */
  private static final long MAX_HOLD_NANOS = 50_000_000;

  private final Sink sink;
  private final long holdNanos;
  private final byte[] payload;
  private final Content[] contents;
  private int count;
  private long flushNanos = Engine.NEVER;

  public Packetizer(int tsPackets, long latencyNanos, Sink sink) {
    this.sink = sink;
    holdNanos = Math.min(MAX_HOLD_NANOS, latencyNanos / 10);
    payload = new byte[tsPackets * TsFramer.PACKET_BYTES];
    contents = new Content[tsPackets];
  }

  public void add(byte[] bytes, int offset, Content content, long nowNanos) {
    if (count == 0) {
      flushNanos = nowNanos + holdNanos;
    }
    System.arraycopy(bytes, offset, payload, count * TsFramer.PACKET_BYTES, TsFramer.PACKET_BYTES);
    contents[count++] = content;
    if (count == contents.length) {
      flush(nowNanos);
    }
  }

  public long flushNanos() {
    return flushNanos;
  }

  public void flush(long nowNanos) {
    if (count > 0) {
      sink.packet(
          Arrays.copyOf(payload, count * TsFramer.PACKET_BYTES),
          Arrays.copyOf(contents, count),
          nowNanos);
    }
    count = 0;
    flushNanos = Engine.NEVER;
  }
}
