package io.mendcast.receiver;

import io.mendcast.protocol.engine.PlayoutEvent;
import io.mendcast.protocol.message.Packet;
import io.mendcast.protocol.payload.Expander;
import java.util.Arrays;
import java.util.List;
import java.util.Queue;

/**
 * Puts a compact stream out as a plain one would be: in pieces of 7 TS packets. A compact packet
 * seldom holds a multiple of 7, so its last few wait for the next packet, if that comes soon.
 */
final class Expansion {
  private static final int PIECE_BYTES = 7 * 188;

  private final Expander expander = new Expander();

  /** Begins with the TS packets that wait. */
  private final byte[] bytes = new byte[PIECE_BYTES + Expander.MAX_BYTES];

  private int waitingBytes;
  private int sequence;
  private int sentMicros;

  /**
   * Plays a packet, and returns the bytes that it expands to. If there are any, at least one piece
   * bears its number.
   *
   * @param sinceLastNanos how long after the packet before it this one was sent
   * @param untilNextNanos how long before the next one it was sent, or NEVER if that is missing
   * @param holdNanos how long a TS packet may wait
   */
  int play(
      Packet packet,
      long sinceLastNanos,
      long untilNextNanos,
      long holdNanos,
      Queue<PlayoutEvent> output) {
    sequence = packet.sequence();
    sentMicros = packet.sentMicros();
    int end = expander.expand(packet.payload(), bytes, waitingBytes);
    int newBytes = end - waitingBytes;
    int at = 0;
    for (; end - at >= PIECE_BYTES; at += PIECE_BYTES) {
      putOut(at, at + PIECE_BYTES, output);
    }
    waitingBytes = end - at;
    System.arraycopy(bytes, at, bytes, 0, waitingBytes);
    // The wait here and the wait at the sender, taken to be at an even pace, share one limit.
    if (at == 0
        || untilNextNanos
            > holdNanos - Math.min(holdNanos, sinceLastNanos) * waitingBytes / newBytes) {
      flush(output);
    }
    return newBytes;
  }

  /** Notes that packets are left out before the next. */
  void handleGap(Queue<PlayoutEvent> output) {
    flush(output);
    expander.handleGap();
  }

  /** Returns the TS packets that wait for the next packet, in one array or none. */
  List<byte[]> waiting() {
    return waitingBytes == 0 ? List.of() : List.of(Arrays.copyOf(bytes, waitingBytes));
  }

  private void flush(Queue<PlayoutEvent> output) {
    if (waitingBytes > 0) {
      putOut(0, waitingBytes, output);
      waitingBytes = 0;
    }
  }

  private void putOut(int from, int to, Queue<PlayoutEvent> output) {
    output.add(
        new PlayoutEvent.Play(
            new Packet(sequence, sentMicros, Arrays.copyOfRange(bytes, from, to))));
  }
}
