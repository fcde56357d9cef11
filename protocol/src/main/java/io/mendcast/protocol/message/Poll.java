package io.mendcast.protocol.message;

import java.util.List;

/**
 * Asks for reports. A receiver answers once if it lacks an open packet, or if it has news.
 *
 * @param id 16 bits, counting up
 * @param end the sequence number after the last packet asked about
 * @param count how many packets before {@code end} are asked about
 * @param open how many packets before {@code end} can still be repaired; losses among the older
 *     ones tell the sender what damage is there for good
 * @param spreadMicros answers are spread at random over this long
 * @param expected what the sender takes some receivers to lack, who answer only if that is wrong
 */
public record Poll(
    int id,
    int end,
    int count,
    int open,
    int spreadMicros,
    Thinning thinning,
    List<Expected> expected) {
  /** The most receivers that a poll names. Every source datagram has room for so many. */
  public static final int MAX_EXPECTED = 16;

  /** The most packets that a poll covers. */
  public static final int MAX_COUNT = 49_152;

  /** For a live encoder, polls ask about losses of at least so long ago. */
  public static final long ENCODER_REACH_NANOS = 1_000_000_000;

  /** Makes a poll that expects nothing. */
  public Poll(int id, int end, int count, int open, int spreadMicros, Thinning thinning) {
    this(id, end, count, open, spreadMicros, thinning, List.of());
  }

  /** The low 16 bits of a receiver's id, and the low 8 of the number of open packets it lacks. */
  public record Expected(int receiver, int losses) {
    public static Expected of(long receiver, int losses) {
      return new Expected((int) receiver & 0xffff, losses & 0xff);
    }
  }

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
