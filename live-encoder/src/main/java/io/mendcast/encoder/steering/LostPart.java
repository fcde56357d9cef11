package io.mendcast.encoder.steering;

/**
 * A frame that some receiver lacks, from a byte on.
 *
 * @param frame its number in the stream
 * @param intactBytes how much of its start everyone has
 */
public record LostPart(long frame, int intactBytes) {}
