package io.mendcast.receiver;

/**
 * The next stretch of the stream, a little before it is played, so that its holes can be concealed
 * in time. Any thread may read it. Each array is whole TS packets, or empty for a missing packet.
 *
 * @param later what had arrived after the stretch
 * @param dueNanos when the end of the stretch will be played
 * @param first whether it starts a session, or does not follow on from the last preview
 * @param last whether the stream ends with it
 */
public record Preview(
    Iterable<byte[]> stretch, Iterable<byte[]> later, long dueNanos, boolean first, boolean last) {}
