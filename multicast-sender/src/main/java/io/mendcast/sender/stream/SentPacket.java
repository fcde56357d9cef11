package io.mendcast.sender.stream;

import io.mendcast.codec.ts.Content;

/** What is known of a packet that was sent. {@link PacketLog} has its payload. */
public record SentPacket(long sentNanos, TsRange carried) {
  /** Returns the number of its first TS packet in the stream. */
  public long firstTs() {
    return carried.first();
  }

  /** Returns what each of its TS packets carries. */
  public Content[] contents() {
    return carried.contents();
  }
}
