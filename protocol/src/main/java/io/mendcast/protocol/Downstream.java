package io.mendcast.protocol;

/** A message from the sender to the group. */
public sealed interface Downstream extends Message {
  /** Returns what every such message says besides its own content. */
  Beacon beacon();

  @Override
  default int session() {
    return beacon().session();
  }

  /** A packet of the stream: the last one before the beacon's next sequence number. */
  @SuppressWarnings("ArrayRecordComponent")
  record Source(Beacon beacon, byte[] payload) implements Downstream {}

  /**
   * One parity row.
   *
   * @param codeword a 16-bit id; rows with one id are decoded together
   */
  @SuppressWarnings("ArrayRecordComponent")
  record Parity(Beacon beacon, int codeword, int row, Subset subset, byte[] bytes)
      implements Downstream {}

  /** A beacon alone, for when there is nothing for it to ride on. */
  record Heartbeat(Beacon beacon) implements Downstream {}
}
