package io.mendcast.protocol.message;

/**
 * Asks for reports. A receiver answers once if it lacks an open packet, or if it has news.
 *
 * @param id 16 bits, counting up
 * @param end the sequence number after the last packet asked about
 * @param count how many packets before {@code end} are asked about
 * @param open how many packets before {@code end} can still be repaired; losses among the older
 *     ones tell the sender what damage is there for good
 * @param spreadMicros answers are spread at random over this long
 */
public record Poll(int id, int end, int count, int open, int spreadMicros, Thinning thinning) {
  /** The most packets that a poll covers. */
  public static final int MAX_COUNT = 49_152;

  /**
   * Who answers, of the receivers that report straight to the sender.
   *
   * @param lacking the probability for one that lacks an open packet
   * @param news the probability for one that only has news
   * @param worstLoss one that lacks a packet and measures more loss than this always answers
   * @param rollCall whether everyone counts as having news, behind proxies too
   */
  public record Thinning(double lacking, double news, double worstLoss, boolean rollCall) {
    /** All answer. */
    public static final Thinning NONE = new Thinning(1, 1, 1, false);
  }
}
