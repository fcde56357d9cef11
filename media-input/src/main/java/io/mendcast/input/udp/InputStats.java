package io.mendcast.input.udp;

/**
 * The totals of a UDP or RTP input. Only RTP has numbers, so the first four stay 0 for plain TS.
 *
 * @param inputGaps runs of datagrams that did not come in time
 * @param inputDatagramsLost the datagrams in those gaps
 * @param inputDuplicates datagrams that came again, by the same path or a second one
 * @param inputReordered datagrams that came after a later one, and were put back in order
 * @param inputDatagramsIgnored those of other sources, those that are not MPEG-TS, and late ones
 * @param inputSourceChanges how often another source took over
 */
public record InputStats(
    long inputGaps,
    long inputDatagramsLost,
    long inputDuplicates,
    long inputReordered,
    long inputDatagramsIgnored,
    long inputSourceChanges) {
  /** The totals of an input that has no datagrams. */
  public static final InputStats NONE = new InputStats(0, 0, 0, 0, 0, 0);
}
