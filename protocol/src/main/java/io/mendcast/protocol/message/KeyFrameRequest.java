package io.mendcast.protocol.message;

/**
 * Asks for a key frame, on behalf of a player that cannot start without one. It names no receiver,
 * so copies do no harm, and of several requests the one with the latest packet stands for all.
 *
 * @param from a key frame that begins in this packet or a later one will do
 */
public record KeyFrameRequest(int session, int from) implements Message {}
