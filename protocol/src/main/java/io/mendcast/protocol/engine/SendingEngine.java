package io.mendcast.protocol.engine;

/** An engine that takes a stream in. */
public interface SendingEngine extends Engine {
  /** Takes the next bytes of the stream, cut anywhere. The engine copies what it needs. */
  void handleInput(byte[] bytes, int offset, int length, long nowNanos);

  /** Announces the end. The engine finishes when the last window is past repair. */
  void handleEndOfInput(long nowNanos);
}
