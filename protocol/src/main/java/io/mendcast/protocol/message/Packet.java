package io.mendcast.protocol.message;

/**
 * A piece of the stream.
 *
 * @param sequence its number, which wraps
 * @param sentMicros the sender's clock when it went out, which wraps
 * @param payload whole TS packets; nobody changes the array
 */
@SuppressWarnings("ArrayRecordComponent") // A copy for each packet would be wasted.
public record Packet(int sequence, int sentMicros, byte[] payload) {}
