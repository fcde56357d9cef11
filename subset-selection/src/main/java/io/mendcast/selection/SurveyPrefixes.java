package io.mendcast.selection;

import io.mendcast.selection.model.Codeword;
import io.mendcast.selection.model.DamageModel;
import io.mendcast.selection.regions.Regions;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** Proposes the subsets that a large group should count its losses in. */
public final class SurveyPrefixes {
  /** A good prefix has somewhat fewer losses at the mean receiver than it has parity. */
  private static final double[] FINE = {0.5, 0.6, 0.68, 0.76, 0.85, 1, 1.3};

  private static final double[] COARSE = {0.6, 0.78, 1};

  /** With more codewords to a prefix, the counts would not fit a summary. */
  private static final int MAX_CODEWORDS = 3;

  private SurveyPrefixes() {}

  /**
   * Returns a few importance prefixes around the one that so much parity can cover, each ascending.
   * A prefix too long for one codeword comes in parts. There are none if that takes too many.
   */
  public static List<int[]> around(DamageModel damage, int maxSpan, double loss, int parity) {
    int[] ranked = damage.byImportance(IntStream.range(0, damage.packets()).toArray());
    double covered = parity / Math.max(loss, 0.001);
    int capacity =
        Codeword.MAX_SYMBOLS
            - Regions.rowsToReserve(Math.min(parity, (int) (loss * Codeword.MAX_SYMBOLS * 1.5)));
    boolean single =
        Math.min(ranked.length, covered * 0.85) <= capacity && ranked.length <= maxSpan;
    int longest =
        (int)
            Math.min(
                ranked.length,
                single ? Math.min(capacity, covered * FINE[FINE.length - 1]) : covered);
    int[] pool = Arrays.stream(ranked, 0, longest).sorted().toArray();
    int parts =
        Math.max((longest + capacity - 1) / capacity, (ranked.length + maxSpan - 1) / maxSpan);
    List<int[]> prefixes = new ArrayList<>();
    for (int part = 0; part < parts && parts <= MAX_CODEWORDS && longest >= parts; part++) {
      int from = pool[longest * part / parts];
      int to = Math.min(pool[longest * (part + 1) / parts - 1], from + maxSpan - 1);
      int lastSize = 1;
      for (double share : parts == 1 ? FINE : COARSE) {
        int length = (int) Math.min(longest, covered * share);
        int[] prefix =
            Arrays.stream(ranked, 0, length)
                .filter(packet -> packet >= from && packet <= to)
                .sorted()
                .toArray();
        if (prefix.length > lastSize) {
          lastSize = prefix.length;
          prefixes.add(prefix);
        }
      }
    }
    return prefixes;
  }
}
