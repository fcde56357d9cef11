package io.mendcast.protocol.steering;

/**
 * What an encoder has made of one picture and the sound that goes with it.
 *
 * @param ts whole TS packets
 * @param lastingFrames how many frames a loss would damage, after those that are sent by the time
 *     that it is known
 * @param confirm whether the encoder waits to hear that it has arrived
 */
@SuppressWarnings("ArrayRecordComponent")
public record Encoded(byte[] ts, int lastingFrames, boolean confirm) {}
