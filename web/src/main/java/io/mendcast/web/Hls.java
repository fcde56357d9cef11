package io.mendcast.web;

import io.mendcast.transport.http.Reply;
import io.mendcast.transport.http.Reply.Document;
import io.mendcast.web.Segments.Segment;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The playlists and segments of HLS (RFC 8216).
 *
 * <p>Players start three segments from the end, where a long GOP has no key frame. So each gets a
 * media playlist of its own, whose name says which segment it starts at. At first that playlist
 * ends two segments later, for the players that ignore {@code EXT-X-START}.
 */
final class Hls {
  static final String PLAYLIST = "live.m3u8";

  private static final String TYPE = "application/vnd.apple.mpegurl";
  private static final int START_SEGMENTS = 3;

  /** More than {@link RecentStream#RECENT_NANOS} takes, in segments without key frames. */
  private static final int RECENT_SEGMENTS = 7;

  /** A segment must stay for a while after it has left the playlist (6.2.2). */
  private static final int UNLISTED_SEGMENTS = 2;

  /** Its numbers are the segment to start at, and the newest when the player came. */
  private static final Pattern MEDIA_PLAYLIST =
      Pattern.compile("from-(\\d{1,18})-(\\d{1,18})\\.m3u8");

  private static final Pattern SEGMENT = Pattern.compile("(\\d{1,18})\\.ts");

  private static final Document NO_STREAM =
      new Document(503, "text/plain", "No stream is coming in.\n");

  private Hls() {}

  /** Returns the playlist that players are given, which names their media playlist in a folder. */
  static Reply entry(List<Segment> segments, String folder) {
    if (segments.isEmpty()) {
      return new Reply.NotYet(NO_STREAM);
    }
    List<Segment> listed = listed(segments);
    long peak =
        segments.stream()
            .mapToLong(each -> Math.round(8 * each.size() / Math.max(1, each.seconds())))
            .max()
            .orElseThrow();
    String text =
        "#EXTM3U\n#EXT-X-STREAM-INF:BANDWIDTH="
            + peak
            + "\n"
            + folder
            + "from-"
            + start(listed).number()
            + "-"
            + newest(listed)
            + ".m3u8\n";
    Document playlist = new Document(200, TYPE, text);
    return listed.size() < START_SEGMENTS ? new Reply.NotYet(playlist) : playlist;
  }

  /**
   * Returns the segments from a key frame that a new player can soon start at, or none. It is for a
   * stream with key frames only on request, whose older ones are too far back.
   */
  static List<Segment> fromRecentKey(List<Segment> segments) {
    for (int i = Math.max(0, segments.size() - RECENT_SEGMENTS); i < segments.size(); i++) {
      if (segments.get(i).startsAtKey()) {
        return segments.subList(i, segments.size());
      }
    }
    return List.of();
  }

  /** Returns a media playlist or a segment, by its file name. */
  static Reply file(List<Segment> segments, String name) {
    Matcher playlist = MEDIA_PLAYLIST.matcher(name);
    if (playlist.matches()) {
      return segments.isEmpty()
          ? new Reply.NotYet(NO_STREAM)
          : media(
              listed(segments),
              Long.parseLong(playlist.group(1)),
              Long.parseLong(playlist.group(2)));
    }
    Matcher segment = SEGMENT.matcher(name);
    long number = segment.matches() ? Long.parseLong(segment.group(1)) : -1;
    return segments.stream()
        .filter(each -> each.number() == number)
        .findFirst()
        .map(each -> new Document(200, "video/mp2t", each.body()))
        .orElse(Reply.NOT_FOUND);
  }

  private static List<Segment> listed(List<Segment> segments) {
    int bytes = segments.stream().mapToInt(Segment::size).sum();
    int overCount = segments.size() - (Segments.MAX_SEGMENTS - UNLISTED_SEGMENTS);
    int overSize = bytes > Segments.MAX_BYTES * 3 / 4 && segments.size() > START_SEGMENTS ? 1 : 0;
    return segments.subList(Math.max(overCount, overSize), segments.size());
  }

  private static long newest(List<Segment> segments) {
    return segments.get(segments.size() - 1).number();
  }

  /** Returns the latest segment with a key frame that is far enough from the end. */
  private static Segment start(List<Segment> listed) {
    int latest = Math.max(0, listed.size() - START_SEGMENTS);
    for (int i = latest; i >= 0; i--) {
      if (listed.get(i).startsAtKey()) {
        return listed.get(i);
      }
    }
    return listed.stream().filter(Segment::startsAtKey).findFirst().orElse(listed.get(latest));
  }

  private static Document media(List<Segment> listed, long start, long newestThen) {
    long skipped = start - listed.get(0).number();
    boolean hasStart = skipped >= 0 && skipped < listed.size();
    List<Segment> shown = hasStart ? listed.subList((int) skipped, listed.size()) : listed;
    // One more segment may come between a player's two first requests.
    if (hasStart && newest(listed) <= newestThen + 1 && shown.size() > START_SEGMENTS) {
      shown = shown.subList(0, START_SEGMENTS);
    }

    long timeline = shown.get(0).timeline();
    StringBuilder text = new StringBuilder("#EXTM3U\n#EXT-X-VERSION:3\n");
    text.append("#EXT-X-TARGETDURATION:" + Segments.TARGET_SECONDS + "\n")
        .append("#EXT-X-MEDIA-SEQUENCE:" + shown.get(0).number() + "\n")
        .append("#EXT-X-DISCONTINUITY-SEQUENCE:" + timeline + "\n")
        .append(hasStart ? "#EXT-X-START:TIME-OFFSET=0\n" : "");
    for (Segment segment : shown) {
      text.append(segment.timeline() == timeline ? "" : "#EXT-X-DISCONTINUITY\n")
          .append(String.format(Locale.ROOT, "#EXTINF:%.3f,\n", segment.seconds()))
          .append(segment.number() + ".ts\n");
      timeline = segment.timeline();
    }
    return new Document(200, TYPE, text.toString());
  }
}
