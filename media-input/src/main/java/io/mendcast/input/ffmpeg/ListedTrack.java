package io.mendcast.input.ffmpeg;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * A track of a source, as ffmpeg's log lists it.
 *
 * @param kind video, audio, subtitle, data or attachment
 * @param language empty if it states none
 * @param specialUse what it is for, or empty if it is a main track
 */
public record ListedTrack(
    int index, String kind, String codec, String language, String specialUse, boolean isDefault) {
  /** Puts the track that a viewer expects first. */
  static final Comparator<ListedTrack> MAIN_FIRST =
      Comparator.comparing((ListedTrack track) -> !track.specialUse.isEmpty())
          .thenComparing(track -> !track.isDefault)
          .thenComparing(ListedTrack::index);

  private static final Pattern LINE =
      Pattern.compile(
          "\\[info] +Stream #0:(\\d{1,4})(?:\\[\\w+])?(?:\\(([^)]*)\\))?: (\\w+): (\\w+)(.*)");

  private static final Pattern SPECIAL_USE =
      Pattern.compile(
          "\\((attached pic|visual impaired|descriptions|hearing impaired|comment|karaoke"
              + "|clean effects|dependent)\\)");

  /** Returns the tracks of a run's first input, by their indexes. */
  public static List<ListedTrack> allIn(FfmpegLog log) {
    Map<Integer, ListedTrack> tracks = new TreeMap<>();
    for (String line : log.linesBefore("\\[info] (Output #|Stream mapping)")) {
      Matcher parts = LINE.matcher(line);
      if (parts.matches()) {
        ListedTrack track = of(parts);
        tracks.putIfAbsent(track.index, track);
      }
    }
    return List.copyOf(tracks.values());
  }

  /** Returns the main one of some tracks, of those that ffmpeg knows the codec of. */
  public static Optional<ListedTrack> mainOf(Stream<ListedTrack> tracks) {
    return tracks.filter(track -> !track.codec.equals("none")).min(MAIN_FIRST);
  }

  /** Names some tracks for the log. */
  public static String names(Stream<ListedTrack> tracks) {
    return tracks.map(ListedTrack::name).collect(joining(", "));
  }

  /** Tells whether it is video, and not cover art. */
  public boolean isPicture() {
    return kind.equals("video") && !specialUse.equals("attached pic");
  }

  public boolean isSound() {
    return kind.equals("audio");
  }

  private String name() {
    return Stream.of(kind, codec, language, specialUse)
        .filter(word -> !word.matches("|und|none"))
        .collect(joining(", ", "track " + index + " (", ")"));
  }

  private static ListedTrack of(Matcher parts) {
    Matcher use = SPECIAL_USE.matcher(parts.group(5));
    return new ListedTrack(
        Integer.parseInt(parts.group(1)),
        parts.group(3).toLowerCase(Locale.ROOT),
        parts.group(4),
        requireNonNullElse(parts.group(2), ""),
        use.find() ? use.group(1) : "",
        parts.group(5).contains("(default)"));
  }
}
