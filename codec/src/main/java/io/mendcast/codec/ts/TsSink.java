package io.mendcast.codec.ts;

/** Takes clean TS packets, one at a time. */
@FunctionalInterface
public interface TsSink {
  /** Takes the 188 bytes from {@code offset}, which are valid only during the call. */
  void accept(byte[] bytes, int offset);
}
