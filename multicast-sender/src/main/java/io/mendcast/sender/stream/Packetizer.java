package io.mendcast.sender.stream;

import io.mendcast.codec.ts.Content;
import io.mendcast.codec.ts.TsFramer;
import io.mendcast.codec.ts.TsPacket;
import io.mendcast.protocol.engine.Datagram;
import io.mendcast.protocol.engine.Engine;
import io.mendcast.protocol.message.Packet;
import io.mendcast.protocol.payload.PayloadBuilder;
import java.util.Arrays;

/** Gathers TS packets into packets: full ones, or what has come when a short timer ends. */
public final class Packetizer {
  /** Takes a finished packet. */
  public interface Sink {
    void packet(byte[] payload, TsRange carried, long nowNanos);
  }

  private final PayloadBuilder builder;
  private final Sink sink;
  private final long holdNanos;
  private final Content[] contents;
  private final short[] pids;
  private long firstTs;
  private int count;
  private int lane = Datagram.NO_LANE;
  private long begunNanos;
  private long flushNanos = Engine.NEVER;
  private long payloadBytes;
  private long savedBytes;

  public Packetizer(PayloadBuilder builder, long latencyNanos, Sink sink) {
    this.builder = builder;
    this.sink = sink;
    holdNanos = Packet.holdNanos(latencyNanos);
    contents = new Content[builder.maxTsPackets()];
    pids = new short[builder.maxTsPackets()];
  }

  /** Takes the lane of the TS packets that follow. No packet holds those of two. */
  public void setLane(int next, long nowNanos) {
    if (next != lane) {
      flush(nowNanos);
      lane = next;
    }
  }

  public void add(byte[] bytes, int offset, Content content, long nowNanos) {
    builder.add(bytes, offset);
    note(content, (short) TsPacket.pid(bytes, offset), nowNanos);
    if (builder.isFull()) {
      flush(nowNanos);
    }
  }

  public long flushNanos() {
    return flushNanos;
  }

  /** Returns when the packet that is filling, or else the last one, got its first bytes. */
  long begunNanos() {
    return begunNanos;
  }

  /** Sets another time for the packet that is filling to leave. */
  void holdUntil(long nanos) {
    flushNanos = count == 0 ? Engine.NEVER : nanos;
  }

  public void flush(long nowNanos) {
    if (count == 0) {
      return;
    }
    boolean cut = builder.isCut();
    byte[] payload = builder.take();
    TsRange carried =
        new TsRange(firstTs, Arrays.copyOf(contents, count), Arrays.copyOf(pids, count), lane);
    int last = count - 1;
    firstTs += cut ? last : count;
    count = 0;
    flushNanos = Engine.NEVER;
    if (cut) {
      note(contents[last], pids[last], nowNanos);
    }
    payloadBytes += payload.length;
    savedBytes = Math.max(savedBytes, firstTs * TsFramer.PACKET_BYTES - payloadBytes);
    sink.packet(payload, carried, nowNanos);
  }

  /** Returns by how much the packets so far are shorter than their TS packets. It never falls. */
  public long savedBytes() {
    return savedBytes;
  }

  private void note(Content content, short pid, long nowNanos) {
    if (count == 0) {
      begunNanos = nowNanos;
      flushNanos = nowNanos + holdNanos;
    }
    contents[count] = content;
    pids[count++] = pid;
  }
}
