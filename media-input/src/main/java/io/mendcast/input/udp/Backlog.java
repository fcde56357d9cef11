package io.mendcast.input.udp;

import io.mendcast.protocol.engine.Engine;
import io.mendcast.transport.driver.InputFilter.Sink;
import java.util.ArrayDeque;
import java.util.Deque;

/** What a source has sent while on standby. It goes out when the source takes over. */
final class Backlog {
  /** One second of about 30 Mbit/s. */
  static final int MAX_BYTES = 4 << 20;

  /** It goes out this much faster than it came. All at once would overrun links and receivers. */
  private static final int CATCH_UP_SPEED = 4;

  private final Deque<Payload> payloads = new ArrayDeque<>();
  private int bytes;
  private long firstArrivalNanos;
  private long startNanos;

  void add(Payload payload) {
    payloads.add(payload.toKeep());
    bytes += payload.memoryBytes();
  }

  boolean isEmpty() {
    return payloads.isEmpty();
  }

  boolean isOverfull() {
    return bytes > MAX_BYTES;
  }

  Payload remove() {
    Payload payload = payloads.remove();
    bytes -= payload.memoryBytes();
    return payload;
  }

  /**
   * Drops the oldest until no more than so many bytes are left, and returns how many it dropped.
   */
  int trimTo(int maxBytes) {
    int dropped = 0;
    for (; bytes > maxBytes; dropped++) {
      remove();
    }
    return dropped;
  }

  void startCatchUp(long nowNanos) {
    startNanos = nowNanos;
    firstArrivalNanos = payloads.isEmpty() ? nowNanos : payloads.element().nanos();
  }

  /** Returns when the oldest is due, once the catch-up has started. */
  long nextDueNanos() {
    return payloads.isEmpty()
        ? Engine.NEVER
        : startNanos + (payloads.element().nanos() - firstArrivalNanos) / CATCH_UP_SPEED;
  }

  /** Puts out what is due, and what there is no room for. */
  void putOut(long nowNanos, Sink stream) {
    while (!payloads.isEmpty() && (nextDueNanos() <= nowNanos || isOverfull())) {
      Payload payload = remove();
      stream.accept(payload.bytes(), payload.offset(), payload.length());
    }
  }
}
