package io.mendcast.benchmarks.live;

import java.util.List;
import java.util.Locale;

/** Puts the results of many trials in words. */
final class Spread {
  private Spread() {}

  /** Returns the least, the median and the most, rounded to so many decimals. */
  static String of(List<Double> values, int decimals) {
    List<Double> sorted = values.stream().sorted().toList();
    return String.format(
        Locale.ROOT,
        "median %.#f, from %.#f to %.#f".replace("#", String.valueOf(decimals)),
        sorted.get(sorted.size() / 2),
        sorted.get(0),
        sorted.get(sorted.size() - 1));
  }
}
