package io.mendcast.protocol.wire;

import java.util.ArrayDeque;
import java.util.Deque;

/**
 * Arrays of datagrams that have left. Lengths come in long runs, so the last one usually fits the
 * next. Each taking removes one, so there are never more than were in use at once.
 */
final class SpareArrays {
  private final Deque<byte[]> spares = new ArrayDeque<>();

  /** Returns an array of any content. */
  byte[] take(int length) {
    byte[] spare = spares.poll();
    return spare != null && spare.length == length ? spare : new byte[length];
  }

  void add(byte[] array) {
    spares.push(array);
  }
}
