package io.mendcast.web;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Holds the versions of one live media playlist to RFC 8216 and to Apple's authoring rules. It
 * knows only their text, and fails with the number of the rule that is broken.
 */
final class HlsRules {
  private static final double NANOS = 1e9;

  /** A segment as a playlist states it. */
  record Entry(
      long number, long timeline, boolean tagged, Instant time, double seconds, String uri) {}

  private final Predicate<String> isAvailable;
  private final double pollSeconds;
  private final Map<String, Double> longestPlaylists = new HashMap<>();
  private final Map<String, Double> promisedUntil = new HashMap<>();
  private List<Entry> last = List.of();
  private long target;

  /** When the playlist last grew. It is NaN until that is seen, and after an outage. */
  private double changed = Double.NaN;

  private double stillSince = Double.NaN;

  /** It must be given the playlist every so many seconds, and allows for that in its times. */
  HlsRules(Predicate<String> isAvailable, double pollSeconds) {
    this.isAvailable = isAvailable;
    this.pollSeconds = pollSeconds;
  }

  /** Excuses the playlist until it next grows, since the server has no stream. */
  void excuseOutage() {
    changed = Double.NaN;
    stillSince = Double.POSITIVE_INFINITY;
  }

  /** Also excuses the segments that the server had. The numbers must still be right. */
  void excuseRestart() {
    excuseOutage();
    promisedUntil.clear();
    longestPlaylists.clear();
  }

  /** Returns the segments of the last version. */
  List<Entry> entries() {
    return last;
  }

  void check(String playlist, long nowNanos) {
    double now = (double) nowNanos / NANOS;
    List<Entry> entries = parse(playlist);
    double seconds = entries.stream().mapToDouble(Entry::seconds).sum();
    require(seconds >= 3 * (double) target - 1e-6, "6.2.2: under three target durations");
    if (playlist.contains("TIME-OFFSET=")) {
      double offset =
          Double.parseDouble(playlist.split("TIME-OFFSET=", -1)[1].split("[,\n]", -1)[0]);
      double fromEnd = offset < 0 ? -offset : seconds - offset;
      require(fromEnd >= 3 * (double) target - 1e-6, "4.3.5.2: starts too near the end");
    }
    if (!last.isEmpty()) {
      compare(entries, now);
    }
    stillSince = Double.isNaN(stillSince) ? now : stillSince;
    require(now - stillSince <= 1.5 * (double) target + pollSeconds, "6.2.1: stands still");

    for (Entry entry : entries) {
      require(isAvailable.test(entry.uri()), "6.2.1: a listed segment is missing");
      longestPlaylists.merge(entry.uri(), seconds, Math::max);
    }
    promisedUntil.values().removeIf(until -> until < now);
    require(promisedUntil.keySet().stream().allMatch(isAvailable), "6.2.2: a segment went early");
    last = entries;
  }

  private void compare(List<Entry> entries, double now) {
    Entry first = entries.get(0);
    Entry newest = entries.get(entries.size() - 1);
    Entry newestBefore = last.get(last.size() - 1);
    require(first.number() >= last.get(0).number(), "6.2.2: the media sequence goes back");
    require(newest.number() >= newestBefore.number(), "6.2.2: a segment left from the end");
    for (Entry old : last) {
      if (old.number() >= first.number()) {
        Entry same = entries.get((int) (old.number() - first.number()));
        require(same.timeline() == old.timeline(), "6.2.2: a discontinuity sequence changes");
        require(same.equals(old), "6.2.1: a segment changes");
      } else if (longestPlaylists.containsKey(old.uri())) {
        promisedUntil.put(old.uri(), now + old.seconds() + longestPlaylists.remove(old.uri()));
      }
    }
    if (first.number() > newestBefore.number()) {
      require(
          first.timeline() >= newestBefore.timeline() + (first.tagged() ? 1 : 0),
          "6.2.2: the discontinuity sequence goes back");
    }
    if (newest.number() > newestBefore.number()) {
      require(!(now - changed < 0.5 * (double) target - pollSeconds), "6.2.1: changes too soon");
      changed = now;
      stillSince = now;
    }
  }

  private List<Entry> parse(String playlist) {
    require(playlist.startsWith("#EXTM3U\n"), "4.3.1.1: no #EXTM3U");
    long stated = number(playlist, "#EXT-X-TARGETDURATION:");
    require(target == 0 || target == stated, "6.2.1: the target duration changes");
    target = stated;
    long number = number(playlist, "#EXT-X-MEDIA-SEQUENCE:");
    long timeline = number(playlist, "#EXT-X-DISCONTINUITY-SEQUENCE:");
    List<Entry> entries = new ArrayList<>();
    boolean tagged = false;
    Instant time = null;
    double seconds = 0;
    for (String line : playlist.lines().toList()) {
      String value = line.substring(line.indexOf(':') + 1);
      if (line.equals("#EXT-X-DISCONTINUITY")) {
        tagged = true;
        timeline++;
      } else if (line.startsWith("#EXT-X-PROGRAM-DATE-TIME:")) {
        time = Instant.parse(value);
      } else if (line.startsWith("#EXTINF:")) {
        seconds = Double.parseDouble(value.substring(0, value.indexOf(',')));
      } else if (!line.startsWith("#")) {
        require(seconds > 0 && Math.round(seconds) <= target, "4.3.3.1: a segment is too long");
        require(number < 1L << 31, "GStreamer: a number needs 32 bits");
        require(timeline < 100_000, "hls.js: a discontinuity sequence is too long to count");
        entries.add(
            new Entry(number++, timeline, tagged, timed(time, tagged, entries), seconds, line));
        tagged = false;
        time = null;
      }
    }
    return entries;
  }

  private static Instant timed(@Nullable Instant time, boolean tagged, List<Entry> earlier) {
    if (time == null) {
      throw new AssertionError("Apple 8.4: no date and time");
    }
    if (!earlier.isEmpty()) {
      Entry before = earlier.get(earlier.size() - 1);
      double gap =
          (double) Duration.between(before.time(), time).toNanos() / NANOS - before.seconds();
      require(gap > -0.002 && (tagged || gap < 0.002), "6.2.1: the dates do not follow on");
    }
    return time;
  }

  private static long number(String playlist, String tag) {
    List<String> lines = playlist.lines().filter(line -> line.startsWith(tag)).toList();
    require(lines.size() == 1, "4.3.3: not one " + tag);
    return Long.parseUnsignedLong(lines.get(0).substring(tag.length()));
  }

  private static void require(boolean holds, String rule) {
    if (!holds) {
      throw new AssertionError(rule);
    }
  }
}
