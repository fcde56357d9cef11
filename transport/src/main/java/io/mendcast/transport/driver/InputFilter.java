package io.mendcast.transport.driver;

/** Makes a stream of the datagrams of a sender's input. It runs on the network's thread. */
public interface InputFilter {
  /** Takes the next bytes of the stream. */
  interface Sink {
    void accept(byte[] bytes, int offset, int length);
  }

  /** Passes the stream's part of a datagram on. The array is used again after the call. */
  void accept(byte[] datagram, Sink stream);
}
