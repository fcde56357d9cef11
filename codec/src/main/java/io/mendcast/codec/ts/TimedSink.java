package io.mendcast.codec.ts;

/** Takes clean TS packets, each with the time at which it is due. */
@FunctionalInterface
public interface TimedSink {
  /**
   * Takes the 188 bytes from {@code offset}, which are valid only during the call. Times start at 0
   * and never go back.
   */
  void accept(byte[] bytes, int offset, long timeNanos);
}
