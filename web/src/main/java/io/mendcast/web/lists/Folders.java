package io.mendcast.web.lists;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.CharMatcher;
import com.google.common.hash.Hashing;
import java.text.Normalizer;
import java.util.List;
import java.util.Locale;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Where a channel is served. No folder has a character that a URL would have to escape.
 *
 * @param listed the one that lists give, which follows from the channel's name alone
 * @param others those that lead to it too, unless another channel is listed there
 */
public record Folders(String listed, List<String> others) {
  /** A name of which a folder loses only the punctuation. */
  private static final Pattern PLAIN = Pattern.compile("[a-z0-9 _.,:/()'-]+");

  private static final int HASH_DIGITS = 6;

  /** Returns the folder that the user chose. */
  public static Folders only(String folder) {
    return new Folders(folder, List.of());
  }

  /**
   * Returns the folders of a name.
   *
   * @param position its place among the channels, which stands in for an empty name
   * @param taken tells whether another channel is listed in a folder
   */
  public static Folders of(String name, int position, Predicate<String> taken) {
    String lower = (name.isEmpty() ? String.valueOf(position) : name).toLowerCase(Locale.ROOT);
    String words = words(lower);
    String unaccented = unaccented(lower);
    String unique = join(unaccented, hash(lower));
    boolean plain = PLAIN.matcher(lower).matches() && !words.isEmpty();
    String listed = plain && !taken.test(words) ? words : unique;
    while (taken.test(listed)) {
      listed = join(listed, String.valueOf(position));
    }
    List<String> others =
        Stream.of(
                unique,
                unaccented,
                // Of a sender's name and its channel's, the second.
                unaccented(lower.replaceFirst(".* / ", "")),
                // Release 0.2.0 listed these two.
                words,
                join(words, String.valueOf(position)))
            .filter(each -> !each.isEmpty())
            .distinct()
            .toList();
    return new Folders(listed, others);
  }

  /** Returns the digits that tell a name from similar ones. */
  public static String hash(String name) {
    String folded = Normalizer.normalize(name.toLowerCase(Locale.ROOT), Normalizer.Form.NFC);
    return Hashing.sha256().hashString(folded, UTF_8).toString().substring(0, HASH_DIGITS);
  }

  private static String unaccented(String text) {
    return words(Normalizer.normalize(text, Normalizer.Form.NFKD).replaceAll("\\p{M}", ""));
  }

  private static String words(String text) {
    return CharMatcher.is('-').trimFrom(text.replaceAll("[^a-z0-9]+", "-"));
  }

  private static String join(String words, String end) {
    return words.isEmpty() ? end : words + "-" + end;
  }
}
