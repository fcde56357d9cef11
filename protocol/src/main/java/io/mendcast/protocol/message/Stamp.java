package io.mendcast.protocol.message;

/**
 * What each datagram of a steered session adds to the beacon, so that receivers can measure the
 * link.
 *
 * @param heldMicros how long after the beacon's clock it really left
 * @param batch 8 bits, counting up: datagrams with one number are measured together
 * @param afterPause whether the sender had been silent for a while, so that a queue could drain
 * @param listens whether the sender takes feedback at all
 * @param panelBits a receiver reports on the link if so many low bits of its id are 0
 * @param congestions 2 bits, counting the times that the sender has found that it overloaded the
 *     link
 */
public record Stamp(
    int heldMicros,
    int batch,
    boolean afterPause,
    boolean listens,
    int panelBits,
    int congestions) {
  /** Its length on the wire. */
  public static final int BYTES = 4;

  /** The value of {@link #panelBits} that asks nobody. */
  public static final int NO_PANEL = 15;

  /** Returns whether the receiver with this id is to report on the link. */
  public boolean asks(long receiver) {
    return panelBits != NO_PANEL && Long.numberOfTrailingZeros(receiver) >= panelBits;
  }
}
