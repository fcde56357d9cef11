package io.mendcast.encoder.steering;

/**
 * Bytes of a frame that some receiver lacks.
 *
 * @param frame its number in the stream
 * @param to the first byte after them, which may lie beyond the frame's end
 */
public record LostPart(long frame, int from, int to) {}
