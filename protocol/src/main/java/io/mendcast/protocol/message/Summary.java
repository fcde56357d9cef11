package io.mendcast.protocol.message;

import java.util.List;

/**
 * A proxy's merge of the answers to one poll. A later summary of the same poll replaces it.
 *
 * @param cohorts all receivers behind the proxy, whether or not they answered
 * @param lacking how many of them lack an open packet
 * @param tallies for each codeword, how many of those need how many rows: exact at any depth
 * @param entries their losses in full while all fit, and otherwise those of a uniform sample
 */
public record Summary(
    int session,
    long speaker,
    int poll,
    int echoMicros,
    List<Cohort> cohorts,
    int lacking,
    List<Tally> tallies,
    List<Entry> entries)
    implements Feedback {
  /** The most receivers that a summary may speak for. */
  public static final int MAX_RECEIVERS = 100_000_000;

  /** The most codewords that a summary tallies. */
  public static final int MAX_TALLIES = 12;

  /** The most bytes that the tallies and entries take together; it then fits an MTU of 1,280. */
  public static final int MAX_LIST_BYTES = 1020;

  /**
   * One loss pattern.
   *
   * @param receiver the first, by {@link #rank}, of the receivers that have it
   * @param count how many have it
   */
  public record Entry(long receiver, int count, Reception reception, Lack lack) {
    /** Orders receivers at random, but the same at every proxy and in every round. */
    public long rank() {
      return receiver * 0x9e3779b97f4a7c15L;
    }
  }

  /** Returns how many receivers are behind the proxy. */
  public int receivers() {
    return cohorts.stream().mapToInt(Cohort::receivers).sum();
  }

  @Override
  public boolean isSample() {
    return sampled() < lacking;
  }

  /** Returns how many receivers the entries stand for. */
  public int sampled() {
    return entries.stream().mapToInt(Entry::count).sum();
  }
}
