package io.mendcast.encoder.steering;

/**
 * Bytes of a frame that some receiver lacks.
 *
 * @param frame its number in the stream
 * @param to the first byte after them, which may lie beyond the frame's end
 * @param concealed whether all who lack them put a copy in place of a lost row
 */
public record LostPart(long frame, int from, int to, boolean concealed) {}
