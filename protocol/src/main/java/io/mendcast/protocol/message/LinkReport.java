package io.mendcast.protocol.message;

import java.util.List;

/** How batches of datagrams arrived: one reading from a receiver, or several merged by a proxy. */
public record LinkReport(int session, List<Reading> readings) implements Message {
  /** The most readings in one report. */
  public static final int MAX_READINGS = 48;

  /**
   * How one {@linkplain Beacon.Stamp#batch batch} arrived at one receiver.
   *
   * @param receiver the high half of its id
   * @param delayMicros the least time from leaving to arriving. The two clocks differ, so only its
   *     changes mean something.
   * @param spanMicros from the last arrival of the batch before to the last of this one
   * @param bytes of the datagrams that arrived in that time, without IP and UDP headers
   * @param afterPause how many of the datagrams were {@linkplain Beacon.Stamp#afterPause marked so}
   * @param stallMicros how much of the span went by in silences that the sender did not make
   */
  public record Reading(
      int receiver,
      int batch,
      int delayMicros,
      int spanMicros,
      int bytes,
      int datagrams,
      int afterPause,
      int stallMicros) {
    /** The stall in a reading that has passed a receiver or a proxy of 0.2.0. */
    public static final int NO_STALL_KNOWN = -1;

    public Reading withStall(int micros) {
      return new Reading(
          receiver, batch, delayMicros, spanMicros, bytes, datagrams, afterPause, micros);
    }
  }
}
