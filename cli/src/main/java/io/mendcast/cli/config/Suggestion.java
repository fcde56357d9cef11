package io.mendcast.cli.config;

import java.util.Collection;
import java.util.Comparator;
import java.util.Optional;
import java.util.stream.IntStream;

/** Guesses which name a misspelt one was meant to be. */
public final class Suggestion {
  private static final int MAX_LENGTH = 40;

  private Suggestion() {}

  /**
   * Returns the name that is a few edits away, or else one that contains the word or is part of it.
   */
  public static Optional<String> nearest(String word, Collection<String> names) {
    if (word.length() > MAX_LENGTH) {
      return Optional.empty();
    }
    Comparator<String> byDistance = Comparator.comparingInt(name -> distance(word, name));
    return names.stream()
        .min(byDistance)
        .filter(name -> distance(word, name) <= Math.max(2, word.length() / 3))
        .or(
            () ->
                names.stream()
                    .filter(name -> word.length() > 2)
                    .filter(name -> name.contains(word) || word.contains(name))
                    .min(byDistance));
  }

  /** Returns the Levenshtein distance. */
  private static int distance(String a, String b) {
    int[] row = IntStream.rangeClosed(0, b.length()).toArray();
    for (int i = 0; i < a.length(); i++) {
      int diagonal = row[0]++;
      for (int j = 0; j < b.length(); j++) {
        int replace = diagonal + (a.charAt(i) == b.charAt(j) ? 0 : 1);
        diagonal = row[j + 1];
        row[j + 1] = Math.min(replace, Math.min(row[j], row[j + 1]) + 1);
      }
    }
    return row[b.length()];
  }
}
