package io.mendcast.protocol.engine;

import java.net.InetSocketAddress;

/**
 * Stands between an engine and its sockets, so that the engine need not know how many paths its
 * stream takes. Paths are numbered from 0, in the order of {@code --interface}.
 */
public interface Router {
  /** Stands for the socket that belongs to no path, whose datagrams the system routes. */
  int SYSTEM_ROUTE = -1;

  /** Where datagrams leave. It copies what it sends. */
  interface Exit {
    void send(byte[] datagram, InetSocketAddress to, int path);
  }

  /** Takes a datagram of any content that came to the port which the engine sends from. */
  void handleUnicast(byte[] datagram, InetSocketAddress from, int path, long nowNanos);

  /** Takes a datagram of any content that came to the group. Only receivers get such. */
  default void handleGroup(byte[] datagram, InetSocketAddress from, int path, long nowNanos) {}

  /** Sends a datagram of the engine by the paths that it should take. */
  default void send(Datagram datagram, Exit exit) {
    exit.send(datagram.bytes(), datagram.to(), SYSTEM_ROUTE);
  }

  /** Returns the router of an engine that has one socket. */
  static Router direct(Engine engine) {
    return (datagram, from, path, nowNanos) -> engine.handleDatagram(datagram, from, nowNanos);
  }

  /** Returns one that hands a receiver all that its two sockets hear, as it comes. */
  static Router directToReceiver(ReceivingEngine engine) {
    return new Router() {
      @Override
      public void handleUnicast(byte[] datagram, InetSocketAddress from, int path, long nowNanos) {
        engine.handleReply(datagram, from, nowNanos);
      }

      @Override
      public void handleGroup(byte[] datagram, InetSocketAddress from, int path, long nowNanos) {
        engine.handleDatagram(datagram, from, nowNanos);
      }
    };
  }
}
