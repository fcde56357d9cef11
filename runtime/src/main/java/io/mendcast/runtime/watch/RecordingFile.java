package io.mendcast.runtime.watch;

import com.google.common.base.CharMatcher;
import com.google.common.base.Utf8;
import io.mendcast.discovery.StreamName;
import io.mendcast.web.lists.Folders;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Locale;

/** Names the recording of a stream whose name has come from the network. */
final class RecordingFile {
  /** File systems take 255, and the user's part and a number need room too. */
  private static final int MAX_BYTES = 100;

  private RecordingFile() {}

  /** Returns {@code tv-hotel-news.mp4} for {@code tv.mp4}: always a file in the same folder. */
  static Path of(Path given, StreamName stream) {
    try {
      return named(given, words(stream, "\\p{L}\\p{M}\\p{Nd}"));
    } catch (InvalidPathException notInThisLocale) {
      return named(given, words(stream, "a-z0-9"));
    }
  }

  private static Path named(Path given, String words) {
    String file = String.valueOf(given.getFileName());
    int dot = file.lastIndexOf('.');
    return given.resolveSibling(file.substring(0, dot) + "-" + words + file.substring(dot));
  }

  /** A name that loses more than plain punctuation gets its hash, as its folder does. */
  private static String words(StreamName stream, String kept) {
    String name = stream.toString().toLowerCase(Locale.ROOT);
    boolean plain = name.matches("[" + kept + " _.,:/()'-]*");
    String words =
        (plain ? name : name + "-" + Folders.hash(name)).replaceAll("[^" + kept + "]+", "-");
    // The end is kept, since the channels of one sender differ there.
    while (Utf8.encodedLength(words) > MAX_BYTES) {
      words = words.substring(words.offsetByCodePoints(0, 1));
    }
    words = CharMatcher.is('-').trimFrom(words);
    return words.isEmpty() ? "stream" : words;
  }
}
