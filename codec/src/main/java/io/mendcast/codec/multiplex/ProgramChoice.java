package io.mendcast.codec.multiplex;

import java.text.Normalizer;
import java.util.OptionalInt;

/**
 * A program as a user names it.
 *
 * @param text its number, in decimal or after {@code 0x}, or its service name
 * @param orOnly whether a stream with a single program counts as having it, whatever that is called
 */
public record ProgramChoice(String text, boolean orOnly) {
  public static ProgramChoice of(String text) {
    return new ProgramChoice(text.strip(), false);
  }

  /** Returns the same choice, for a stream that need not be a multiplex. */
  public ProgramChoice orOnlyProgram() {
    return new ProgramChoice(text, true);
  }

  OptionalInt number() {
    if (text.matches("0[xX]\\p{XDigit}{1,4}")) {
      return OptionalInt.of(Integer.decode(text));
    }
    return text.matches("\\d{1,5}") ? OptionalInt.of(Integer.parseInt(text)) : OptionalInt.empty();
  }

  /** Capitals and runs of spaces make no difference. */
  boolean isName(String name) {
    return plain(name).equalsIgnoreCase(plain(text));
  }

  private static String plain(String name) {
    return Normalizer.normalize(name, Normalizer.Form.NFKC).replaceAll("\\s+", " ").strip();
  }

  @Override
  public String toString() {
    return number().isPresent() ? "program " + text : "program \"" + text + "\"";
  }
}
