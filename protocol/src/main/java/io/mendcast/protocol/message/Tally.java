package io.mendcast.protocol.message;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * How many receivers need how many more rows of one codeword.
 *
 * @param counts at index d, the receivers that need d + 1 rows; the last possible index also holds
 *     all that need more
 */
@SuppressWarnings("ArrayRecordComponent")
public record Tally(int codeword, int[] counts) {
  /** The most counts. */
  public static final int MAX_DEFICIT = 64;

  /** Adds up reports and summaries. */
  public static final class Sum {
    /** Room for every codeword that a receiver may list, twice over. */
    private static final int MAX_CODEWORDS = 2 * Lack.MAX_HELD;

    private final Map<Integer, int[]> sums = new TreeMap<>();

    /** Counts a lack for so many receivers. */
    public void add(Lack lack, int receivers) {
      for (Lack.Held held : lack.held()) {
        add(held.codeword(), Math.min(held.deficit(), MAX_DEFICIT) - 1, receivers);
      }
    }

    /** Counts all of a summary's receivers. */
    public void add(Summary summary) {
      for (Tally tally : summary.tallies()) {
        for (int i = 0; i < tally.counts.length; i++) {
          add(tally.codeword, i, tally.counts[i]);
        }
      }
    }

    /** Returns the sums, those with the most receivers first. */
    public List<Tally> tallies() {
      List<Tally> tallies = new ArrayList<>();
      sums.forEach(
          (codeword, counts) -> {
            int length = counts.length;
            while (length > 1 && counts[length - 1] == 0) {
              length--;
            }
            tallies.add(new Tally(codeword, Arrays.copyOf(counts, length)));
          });
      tallies.sort(
          Comparator.comparingLong(tally -> -Arrays.stream(tally.counts).asLongStream().sum()));
      return tallies;
    }

    private void add(int codeword, int index, int receivers) {
      int[] counts = sums.get(codeword);
      if (counts == null && sums.size() < MAX_CODEWORDS) {
        counts = new int[MAX_DEFICIT];
        sums.put(codeword, counts);
      }
      if (counts != null) {
        counts[index] = Math.min(Summary.MAX_RECEIVERS, counts[index] + receivers);
      }
    }
  }
}
