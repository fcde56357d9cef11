package io.mendcast.input.remote;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * One quality of an HLS stream (RFC 8216, 4.3.4). Given a server's own master playlist, ffmpeg
 * would fetch and send them all.
 *
 * @param sounds the lists of the sound tracks that are kept apart from the picture, the main one
 *     first
 */
record MasterPlaylist(SourceUrl variant, List<SourceUrl> sounds) {
  private static final int MAX_SOUNDS = 16;

  private static final Pattern VARIANT =
      Pattern.compile("(?m)^#EXT-X-STREAM-INF:((?:.*,)?BANDWIDTH=(\\d{1,18}).*)\\s+([^#\\s].*)");

  /** Sound alone may state a higher bit rate than a small picture. */
  private static final Comparator<MatchResult> QUALITY =
      Comparator.comparing(
              (MatchResult at) -> !at.group(1).matches(".*CODECS=\"(mp4a|ac-3|ec-3)[^,\"]*\".*"))
          .thenComparing(at -> Long.valueOf(at.group(2)));

  /** Players of MPEG-TS take the first sound. */
  private static final Comparator<String> MAIN_FIRST =
      Comparator.comparing((String line) -> line.contains("describes-video"))
          .thenComparing(line -> !line.contains("DEFAULT=YES"));

  static MasterPlaylist of(SourceUrl segments) {
    return new MasterPlaylist(segments, List.of());
  }

  /** Returns the quality with the highest bit rate, or nothing if the text lists segments. */
  static Optional<MasterPlaylist> bestOf(SourceUrl url, String text) throws IOException {
    Optional<MatchResult> best = VARIANT.matcher(text).results().max(QUALITY);
    if (best.isEmpty()) {
      return Optional.empty();
    }
    Optional<String> group = attribute(best.get().group(1), "AUDIO");
    List<SourceUrl> sounds = new ArrayList<>();
    for (String line :
        text.lines().filter(at -> at.contains("TYPE=AUDIO")).sorted(MAIN_FIRST).toList()) {
      Optional<String> uri = attribute(line, "URI");
      if (uri.isPresent()
          && attribute(line, "GROUP-ID").equals(group)
          && sounds.size() < MAX_SOUNDS) {
        sounds.add(url.leadingTo(uri.get()));
      }
    }
    return Optional.of(new MasterPlaylist(url.leadingTo(best.get().group(3).strip()), sounds));
  }

  /** Returns a master playlist of this quality alone. */
  String text(Function<SourceUrl, String> link) {
    StringBuilder text = new StringBuilder("#EXTM3U\n");
    for (SourceUrl sound : sounds) {
      text.append("#EXT-X-MEDIA:TYPE=AUDIO,GROUP-ID=\"a\",URI=\"" + link.apply(sound) + "\"\n");
    }
    return text + "#EXT-X-STREAM-INF:BANDWIDTH=1,AUDIO=\"a\"\n" + link.apply(variant) + "\n";
  }

  private static Optional<String> attribute(String line, String name) {
    Matcher value = Pattern.compile("(?:^|[:,])" + name + "=\"([^\"]*)\"").matcher(line);
    return value.find() ? Optional.of(value.group(1)) : Optional.empty();
  }
}
