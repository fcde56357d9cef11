package io.mendcast.sender.egress;

/** One parity packet, not yet encoded. */
public record ParityRow(SentCodeword codeword, int index) {}
