package io.mendcast.protocol.message;

import java.util.List;

/** A message from the sender to the group. */
public sealed interface Downstream extends Message {
  /** Returns what every such message says besides its own content. */
  Beacon beacon();

  /** Returns the same content under another beacon of the same time and number. */
  default Downstream with(Beacon other) {
    if (this instanceof Source source) {
      return new Source(other, source.packet);
    }
    if (this instanceof Parity parity) {
      return new Parity(other, parity.codeword, parity.row, parity.subset, parity.bytes);
    }
    return this instanceof Survey survey
        ? new Survey(other, survey.firstCodeword, survey.subsets)
        : new Heartbeat(other);
  }

  @Override
  default int session() {
    return beacon().session();
  }

  /** A packet of the stream: the last one before the beacon's next sequence number. */
  record Source(Beacon beacon, Packet packet) implements Downstream {
    /** Numbers and times the payload by the beacon. */
    public Source(Beacon beacon, byte[] payload) {
      this(beacon, new Packet(beacon.nextSequence() - 1, beacon.sentMicros(), payload));
    }

    /** Returns the packet's payload. */
    public byte[] payload() {
      return packet.payload();
    }
  }

  /**
   * One parity row.
   *
   * @param codeword a 16-bit id; rows with one id are decoded together
   */
  @SuppressWarnings("ArrayRecordComponent")
  record Parity(Beacon beacon, int codeword, int row, Subset subset, byte[] bytes)
      implements Downstream {}

  /**
   * Subsets that the sender is choosing among. In answer to the beacon's poll, receivers count
   * their losses in each as in a codeword with no rows yet, and proxies add those counts up.
   *
   * @param firstCodeword the id of the first; the others follow on
   */
  record Survey(Beacon beacon, int firstCodeword, List<Subset> subsets) implements Downstream {}

  /** A beacon alone, for when there is nothing for it to ride on. */
  record Heartbeat(Beacon beacon) implements Downstream {}
}
