package io.mendcast.input.udp;

/** The running counts behind {@link InputStats}. */
final class InputCounters {
  long gaps;
  long lost;
  long duplicates;
  long reordered;
  long recovered;
  long ignored;
  long sourceChanges;

  void add(InputCounters other) {
    gaps += other.gaps;
    lost += other.lost;
    duplicates += other.duplicates;
    reordered += other.reordered;
    recovered += other.recovered;
    ignored += other.ignored;
    sourceChanges += other.sourceChanges;
  }

  InputStats toStats() {
    return new InputStats(
        gaps, lost, duplicates, reordered, recovered, ignored, sourceChanges, false, false, 0);
  }
}
