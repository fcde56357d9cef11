package io.mendcast.input.udp;

/**
 * The totals of a UDP or RTP input. Only RTP has numbers, so the first five stay 0 for plain TS.
 *
 * @param inputGaps runs of datagrams that did not come in time
 * @param inputDatagramsLost the datagrams in those gaps
 * @param inputDuplicates datagrams that came again, by the same path or a second one
 * @param inputReordered datagrams that came after a later one, and were put back in order
 * @param inputDatagramsRecovered those that were missing, and came when they were asked for
 * @param inputDatagramsIgnored those of other sources, those that are not MPEG-TS, and late ones
 * @param inputSourceChanges how often another source took over
 * @param backupOnAir whether the backup input is sent in place of the main one
 * @param backupDown whether there is a backup input that gives no stream
 * @param backupTakeovers how often the backup input went on air
 */
public record InputStats(
    long inputGaps,
    long inputDatagramsLost,
    long inputDuplicates,
    long inputReordered,
    long inputDatagramsRecovered,
    long inputDatagramsIgnored,
    long inputSourceChanges,
    boolean backupOnAir,
    boolean backupDown,
    long backupTakeovers) {
  /** The totals of an input that has no datagrams. */
  public static final InputStats NONE = new InputCounters().toStats();

  /** Returns these totals of a main input, with the state of its backup. */
  public InputStats withBackup(boolean onAir, boolean down, long takeovers) {
    return new InputStats(
        inputGaps,
        inputDatagramsLost,
        inputDuplicates,
        inputReordered,
        inputDatagramsRecovered,
        inputDatagramsIgnored,
        inputSourceChanges,
        onAir,
        down,
        takeovers);
  }
}
