package io.mendcast.sender.stream;

import io.mendcast.codec.ts.Content;
import io.mendcast.fec.Symbol;

/**
 * A packet, kept for repair.
 *
 * @param symbol its payload, tagged with its time on the wire
 */
public record SentPacket(Symbol symbol, long sentNanos, TsRange carried) {
  /** Returns the number of its first TS packet in the stream. */
  public long firstTs() {
    return carried.first();
  }

  /** Returns what each of its TS packets carries. */
  public Content[] contents() {
    return carried.contents();
  }
}
