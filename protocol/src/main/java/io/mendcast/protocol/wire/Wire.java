package io.mendcast.protocol.wire;

import io.mendcast.protocol.message.Message;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Turns messages into datagrams and back. Each engine has one of its own. */
public interface Wire {
  /** The part of {@link #parityOverheadBytes} that a datagram without a poll is spared. */
  int POLL_BYTES = 1 + Layout.THINNED_POLL_BYTES;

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
    return sealed(keys, null, random, wallMillis);
  }

  /**
   * Returns a sealed wire for one group. What it sends to the group names the group, and it rejects
   * what names another, so that streams under one key cannot be swapped.
   */
  static Wire sealed(
      Supplier<List<Key>> keys,
      @Nullable InetSocketAddress group,
      LongSupplier random,
      LongSupplier wallMillis) {
    return new SealedWire(keys, group == null ? null : GroupTag.of(group), random, wallMillis);
  }

  /**
   * Returns, without opening it, the session that a datagram is about. It is 0 for hellos,
   * welcomes, offers, resends and the like. Both envelopes have the session in the clear, after two
   * bytes.
   */
  static int sessionOf(byte[] datagram) {
    return datagram.length >= 2 + Integer.BYTES ? ByteBuffer.wrap(datagram).getInt(2) : 0;
  }

  /** Returns the datagram for a message. */
  byte[] encode(Message message);

  /** Takes back a datagram from {@link #encode} that nobody will read again. */
  default void recycle(byte[] datagram) {}

  /** Returns the message in a datagram of any content, or throws why there is none. */
  Message decode(byte[] datagram) throws Rejection;

  /** Returns the most that a parity datagram holds besides its row and its subset's bytes. */
  int parityOverheadBytes();

  /** Returns the most by which the datagram of a resend is longer than its packet. */
  default int resendOverheadBytes() {
    return parityOverheadBytes()
        - MessageWriter.PARITY_OVERHEAD_BYTES
        + TopUpFormat.RESEND_HEAD_BYTES;
  }
}
