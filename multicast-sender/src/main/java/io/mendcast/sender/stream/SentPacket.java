package io.mendcast.sender.stream;

import io.mendcast.codec.ts.Content;
import io.mendcast.fec.Symbol;

/**
 * A packet, kept for repair.
 *
 * @param symbol its payload, tagged with its time on the wire
 * @param firstTs the number of its first TS packet in the stream
 * @param contents what each of its TS packets carries
 */
@SuppressWarnings("ArrayRecordComponent")
public record SentPacket(Symbol symbol, long sentNanos, long firstTs, Content[] contents) {}
