package io.mendcast.protocol.engine;

import io.mendcast.protocol.steering.Encoded;
import io.mendcast.protocol.steering.Guidance;

/** An engine that takes a stream in. */
public interface SendingEngine extends Engine {
  /** Takes the next bytes of the stream, cut anywhere. The engine copies what it needs. */
  void handleInput(byte[] bytes, int offset, int length, long nowNanos);

  /** Returns what a live encoder should know before its next picture. */
  Guidance guidance(long nowNanos);

  /**
   * Takes a picture from a live encoder, and sends it now. Its last bytes may wait for the next.
   */
  void handleEncoded(Encoded encoded, long nowNanos);

  /** Announces the end. The engine finishes when the last window is past repair. */
  void handleEndOfInput(long nowNanos);
}
