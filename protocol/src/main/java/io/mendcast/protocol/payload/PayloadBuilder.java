package io.mendcast.protocol.payload;

/** Fills one payload after another with TS packets. */
public interface PayloadBuilder {
  /** Returns a builder that copies so many whole TS packets into each payload. */
  static PayloadBuilder whole(int tsPackets) {
    return new WholePackets(tsPackets);
  }

  /** Returns a builder of compact payloads, which are full at so many bytes. */
  static PayloadBuilder compact(int payloadBytes) {
    return new Compactor(payloadBytes);
  }

  /** Returns the most TS packets that have a part in one payload. */
  int maxTsPackets();

  /** Adds 188 bytes of any content to a payload that is not full. */
  void add(byte[] bytes, int offset);

  /** Returns whether the payload must be taken before more is added. */
  boolean isFull();

  /** Returns whether the last TS packet did not fit whole, and so goes on in the next payload. */
  boolean isCut();

  /** Returns the payload, full or not, and begins the next. */
  byte[] take();
}
