package io.mendcast.sender.rate;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What an access point does to multicast while a station dozes: it holds it until a beacon, and
 * then sends it in one burst. The silences show the hold, and the bursts show the rate.
 *
 * @param periodNanos from one burst to the next, which is the longest that a datagram waits
 * @param silenceNanos the part of that between the bursts
 * @param multicastRate in bit/s of Ethernet frames; infinite if the bursts are too short to tell
 */
public record Hold(long periodNanos, long silenceNanos, double multicastRate) {
  /** A host that stalls does so now and then. So many silences in the samples are a pattern. */
  private static final int MIN_SILENCES = 3;

  /** One of them is among the last so many samples. */
  private static final int RECENT_SAMPLES = 8;

  /** Beacons are 102.4 ms apart. With shorter silences between them, the channel is nearly full. */
  private static final double MIN_SILENCE_SECONDS = 0.03;

  /** The silences take at least this share of the time. */
  private static final double MIN_SILENT_SHARE = 0.15;

  /** A hold's silences are alike. One of this many times the usual length is a stalled host's. */
  private static final double MOST_UNLIKE = 2;

  /** The rate is known once so many datagrams have followed another within a burst. */
  private static final int MIN_DATAGRAMS = 20;

  /**
   * Two receivers' silences overlap by over this share under a hold, and by about half by chance.
   */
  private static final double MIN_OVERLAP = 0.7;

  /** Returns how long a burst takes: as measured, or longer if the sender goes up to a rate. */
  public long burstNanosAt(double rate) {
    return Math.max(
        periodNanos - silenceNanos, (long) ((double) periodNanos * rate / multicastRate));
  }

  /** Returns whether two receivers had their silences in the same batches. */
  static boolean isShared(List<Sample> one, List<Sample> other) {
    double common = 0;
    double either = 0;
    List<Sample> others = withoutLongStalls(other);
    for (Sample first : withoutLongStalls(one)) {
      for (Sample second : others) {
        if (first.batch() == second.batch()) {
          common += Math.min(first.stallSeconds(), second.stallSeconds());
          either += Math.max(first.stallSeconds(), second.stallSeconds());
        }
      }
    }
    return common > MIN_OVERLAP * either;
  }

  /** Returns the hold that one receiver's samples show, if any. */
  static @Nullable Hold in(List<Sample> all) {
    List<Sample> samples = withoutLongStalls(all);
    double seconds = samples.stream().mapToDouble(Sample::seconds).sum();
    double silent = samples.stream().mapToDouble(Sample::stallSeconds).sum();
    long silences = samples.stream().filter(sample -> sample.stallSeconds() > 0).count();
    boolean goesOn =
        all.stream()
            .skip(Math.max(0, all.size() - RECENT_SAMPLES))
            .anyMatch(each -> each.stallSeconds() > 0);
    if (!goesOn
        || silences < MIN_SILENCES
        || silent < MIN_SILENCE_SECONDS * (double) silences
        || silent < MIN_SILENT_SHARE * seconds) {
      return null;
    }
    // The time of a burst's first datagram is part of the silence before it.
    double datagrams = samples.stream().mapToInt(Sample::sent).sum();
    double timed = datagrams - (double) silences;
    double bits = samples.stream().mapToDouble(Sample::sentToAllBits).sum() * timed / datagrams;
    return new Hold(
        (long) (1e9 * seconds / (double) silences),
        (long) (1e9 * silent / (double) silences),
        timed < MIN_DATAGRAMS ? Double.POSITIVE_INFINITY : bits / Math.max(0, seconds - silent));
  }

  private static List<Sample> withoutLongStalls(List<Sample> all) {
    double[] stalls =
        all.stream().mapToDouble(Sample::stallSeconds).filter(s -> s > 0).sorted().toArray();
    return all.stream()
        .filter(
            each ->
                stalls.length == 0
                    || each.stallSeconds() <= MOST_UNLIKE * stalls[(stalls.length - 1) / 2])
        .toList();
  }
}
