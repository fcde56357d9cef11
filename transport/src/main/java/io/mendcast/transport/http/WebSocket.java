package io.mendcast.transport.http;

/** The server's end of a WebSocket (RFC 6455). Any thread may use it, and none has to wait. */
public interface WebSocket {
  /** Takes whole messages. It is called on the port's thread. */
  interface Listener {
    void handleText(String message);

    void handleBytes(byte[] message);

    /** Hears that the client broke the protocol or a limit. The close follows. */
    void handleFault(String what);

    /** Hears that the connection is over, whoever has ended it. */
    void handleClose();
  }

  /** Sends a message. A client that leaves too many unread is closed. */
  void send(String message);

  /** Ends the connection, after the messages that were sent. */
  void close();
}
