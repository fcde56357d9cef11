package io.mendcast.protocol.message;

import java.util.List;

/** An answer to a poll, on its way to the sender. */
public sealed interface Feedback extends Message permits Report, Summary {
  /** Returns the id that the receiver or proxy drew when it started. */
  long speaker();

  /** Returns how many receivers it speaks for that lack an open packet. */
  int lacking();

  /** Returns the loss patterns that it tells of. */
  List<Summary.Entry> entries();

  /** Returns whether it also stands for receivers that lack a packet and are not in its entries. */
  boolean isSample();

  /** Returns the id of the poll. */
  int poll();

  /** Returns the clock on the beacon that brought the poll, for the round trip. */
  int echoMicros();
}
