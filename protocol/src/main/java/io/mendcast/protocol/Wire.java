package io.mendcast.protocol;

/** Turns messages into datagrams and back. Each engine has one of its own. */
public interface Wire {
  /** Returns a wire without a key: a checksum keeps stray and damaged datagrams out. */
  static Wire plain() {
    return new PlainWire();
  }

  /** Returns the datagram for a message. */
  byte[] encode(Message message);

  /** Returns the message in a datagram of any content, or throws why there is none. */
  Message decode(byte[] datagram) throws Rejection;

  /** Returns the most that a parity datagram holds besides its row and its subset's bytes. */
  int parityOverheadBytes();
}
