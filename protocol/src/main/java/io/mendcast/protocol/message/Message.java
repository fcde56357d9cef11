package io.mendcast.protocol.message;

/** The content of one datagram. Nobody changes the arrays and bit sets in a message. */
public sealed interface Message
    permits Downstream,
        Fallback,
        Feedback,
        Hello,
        KeyFrameRequest,
        LinkReport,
        Presence,
        Beacon.Probe,
        TopUp,
        Hello.Welcome {
  /** Returns the id that the sender drew when it started. */
  int session();
}
