package io.mendcast.text;

import java.util.Locale;

/** How a constant is written in settings, files and JSON. */
public final class Spelling {
  private Spelling() {}

  /** Returns {@code FULL_SEARCH} as {@code full-search}. */
  public static String of(Enum<?> constant) {
    return constant.name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
