package io.mendcast.protocol.wire;

import io.mendcast.protocol.message.Message;
import java.util.List;
import java.util.function.LongSupplier;
import java.util.function.Supplier;

/** Turns messages into datagrams and back. Each engine has one of its own. */
public interface Wire {
  /** Returns a wire without a key: a checksum keeps stray and damaged datagrams out. */
  static Wire plain() {
    return new PlainWire();
  }

  /**
   * Returns a wire that encrypts and authenticates, and rejects replays. Make it when its engine
   * starts to listen.
   *
   * @param keys asked for each datagram, so they may change: the first seals, and any may open
   * @param random numbers that no other wire, of this run or an earlier one, will draw
   * @param wallMillis the time since 1970. Hosts need not agree on it.
   */
  static Wire sealed(Supplier<List<Key>> keys, LongSupplier random, LongSupplier wallMillis) {
    return new SealedWire(keys, random, wallMillis);
  }

  /** Returns the datagram for a message. */
  byte[] encode(Message message);

  /** Takes back a datagram from {@link #encode} that nobody will read again. */
  default void recycle(byte[] datagram) {}

  /** Returns the message in a datagram of any content, or throws why there is none. */
  Message decode(byte[] datagram) throws Rejection;

  /** Returns the most that a parity datagram holds besides its row and its subset's bytes. */
  int parityOverheadBytes();
}
