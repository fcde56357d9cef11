package io.mendcast.protocol;

import java.util.BitSet;
import java.util.List;

/**
 * A receiver's answer to a poll.
 *
 * @param receiver an id that the receiver drew when it started
 * @param echoMicros the clock on the beacon that brought the poll, for the round trip
 * @param first the sequence number of bit 0 of {@code lost}; it holds no polled packet before that
 * @param lost the polled packets that it has neither received nor recovered
 * @param held the parity that it cannot use yet
 */
public record Report(
    int session,
    long receiver,
    int poll,
    int echoMicros,
    Reception reception,
    int first,
    BitSet lost,
    List<Held> held)
    implements Message {
  /** The most codewords that a report lists. */
  public static final int MAX_HELD = 32;

  /** The number of rows held of one codeword. */
  public record Held(int codeword, int rows) {}
}
