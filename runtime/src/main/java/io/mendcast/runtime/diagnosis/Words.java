package io.mendcast.runtime.diagnosis;

import java.math.BigDecimal;
import java.math.MathContext;
import java.time.Duration;
import java.util.List;
import java.util.regex.Pattern;

/** Writes figures and lists as findings have them. */
public final class Words {
  /** Text may also start with an address or the name of a file, which must stay as it is. */
  private static final Pattern STARTS_WITH_A_WORD = Pattern.compile("[a-z]+[ ,].*", Pattern.DOTALL);

  private Words() {}

  /** Writes a share with two digits that matter, or three from 100% on. */
  public static String percent(double share) {
    MathContext digits = new MathContext(share < 1 ? 2 : 3);
    return BigDecimal.valueOf(100 * share).round(digits).stripTrailingZeros().toPlainString() + "%";
  }

  static String time(Duration span) {
    if (span.toSeconds() < 120) {
      return span.toSeconds() + " s";
    }
    return span.toMinutes() < 120 ? span.toMinutes() + " min" : span.toHours() + " h";
  }

  static String count(long number, String noun) {
    return number + " " + noun + (number == 1 ? "" : "s");
  }

  /** Lists the first few of {@code total} things. */
  static String list(List<String> names, long total, int most) {
    int shown = Math.min(most, names.size());
    return String.join(", ", names.subList(0, shown))
        + (total > shown ? " and " + (total - shown) + " more" : "");
  }

  /** Makes a sentence of a line of the log. */
  static String sentence(String line) {
    String text =
        STARTS_WITH_A_WORD.matcher(line).matches()
            ? Character.toUpperCase(line.charAt(0)) + line.substring(1)
            : line;
    return text.endsWith(".") ? text : text + ".";
  }

  /** Makes a line of the log of a sentence that starts with a word. */
  static String logLine(String sentence) {
    return Character.toLowerCase(sentence.charAt(0)) + sentence.substring(1, sentence.length() - 1);
  }
}
