package io.mendcast.sender.egress;

/** One parity packet, not yet encoded, and the lane of its datagram. */
public record ParityRow(SentCodeword codeword, int index, int lane) {}
