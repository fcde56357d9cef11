package io.mendcast.input.ffmpeg;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The picture and sound tracks of a source, as ffmpeg's framecrc format lists them: a header, then
 * a line for each packet. One thread may add lines while another asks.
 */
final class Tracks {
  /** Selects all pictures but cover art, and then all sound. The tracks are in this order. */
  static final List<String> COPY_ALL = List.of("-map", "0:V?", "-map", "0:a?", "-c", "copy");

  private static final Pattern HEADER = Pattern.compile("#(\\w+) (\\d{1,3}): +(.*)");
  private static final Pattern PACKET = Pattern.compile("(\\d{1,3}), +(-?\\d+), +(-?\\d+),.*");
  private static final Pattern TIME_BASE = Pattern.compile("(\\d+)/(\\d+)");
  private static final String NO_TIME = Long.toString(Long.MIN_VALUE);

  /**
   * One track.
   *
   * @param specifier what selects it in the source, such as {@code a:0}
   * @param packets how many packets of it have come
   * @param lacksPts whether a packet came without a presentation time
   */
  record Track(
      int index, String specifier, boolean video, String codec, long packets, boolean lacksPts) {
    boolean heard() {
      return packets > 0;
    }
  }

  private static final class Entry {
    boolean video;
    String codec = "unknown";
    double tickSeconds;
    double firstSeconds = Double.NaN;
    long packets;
    boolean lacksPts;
  }

  private final Map<Integer, Entry> entries = new TreeMap<>();
  private double seconds;

  static boolean isListing(String line) {
    return line.startsWith("#") || PACKET.matcher(line).matches();
  }

  synchronized void add(String line) {
    Matcher packet = PACKET.matcher(line);
    Matcher header = HEADER.matcher(line);
    if (packet.matches()) {
      addPacket(Integer.parseInt(packet.group(1)), packet.group(2), packet.group(3));
    } else if (header.matches()) {
      Entry entry = entries.computeIfAbsent(Integer.valueOf(header.group(2)), index -> new Entry());
      describe(entry, header.group(1), header.group(3));
    }
  }

  synchronized List<Track> list() {
    List<Track> tracks = new ArrayList<>();
    long videos = entries.values().stream().filter(entry -> entry.video).count();
    entries.forEach(
        (index, entry) -> {
          String specifier = entry.video ? "V:" + index : "a:" + (index - videos);
          tracks.add(
              new Track(index, specifier, entry.video, entry.codec, entry.packets, entry.lacksPts));
        });
    return tracks;
  }

  synchronized int heardCount() {
    return (int) entries.values().stream().filter(entry -> entry.packets > 0).count();
  }

  synchronized boolean allAreHeard() {
    return !entries.isEmpty() && heardCount() == entries.size();
  }

  /** Returns how far the furthest track has come. */
  synchronized double seconds() {
    return seconds;
  }

  private static void describe(Entry entry, String key, String value) {
    Matcher timeBase = TIME_BASE.matcher(value);
    if (key.equals("media_type")) {
      entry.video = value.equals("video");
    } else if (key.equals("codec_id")) {
      entry.codec = value;
    } else if (key.equals("tb") && timeBase.matches()) {
      entry.tickSeconds =
          Double.parseDouble(timeBase.group(1)) / Double.parseDouble(timeBase.group(2));
    }
  }

  private void addPacket(int index, String dts, String pts) {
    Entry entry = entries.get(index);
    if (entry == null) {
      return;
    }
    entry.packets++;
    entry.lacksPts |= pts.equals(NO_TIME);
    if (!dts.equals(NO_TIME)) {
      double now = Double.parseDouble(dts) * entry.tickSeconds;
      entry.firstSeconds = Double.isNaN(entry.firstSeconds) ? now : entry.firstSeconds;
      seconds = Math.max(seconds, now - entry.firstSeconds);
    }
  }
}
