package io.mendcast.protocol.steering;

import io.mendcast.protocol.engine.Datagram;

/**
 * What an encoder has made of one picture and the sound that goes with it.
 *
 * @param ts whole TS packets
 * @param lastingFrames how many frames a loss would damage, after those that are sent by the time
 *     that it is known
 * @param confirm whether the encoder waits to hear that it has arrived
 * @param lane of the picture, if that can be decoded without the others; else {@link
 *     Datagram#NO_LANE}
 */
@SuppressWarnings("ArrayRecordComponent")
public record Encoded(byte[] ts, int lastingFrames, boolean confirm, int lane) {
  /** Makes one of no lane. */
  public Encoded(byte[] ts, int lastingFrames, boolean confirm) {
    this(ts, lastingFrames, confirm, Datagram.NO_LANE);
  }
}
