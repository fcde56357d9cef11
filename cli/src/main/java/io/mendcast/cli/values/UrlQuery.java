package io.mendcast.cli.values;

import com.google.common.base.Splitter;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.TypeConversionException;

/** The options after a URL's question mark. Each is taken once, so that the unread ones remain. */
final class UrlQuery {
  private final String url;
  private final Map<String, List<String>> options = new LinkedHashMap<>();

  UrlQuery(String url, String query) {
    this.url = url;
    // Some guides write a question mark before every option.
    for (String option : Splitter.onPattern("&amp;|[&?]").omitEmptyStrings().split(query)) {
      List<String> parts = Splitter.on('=').limit(2).splitToList(option);
      options
          .computeIfAbsent(parts.get(0).toLowerCase(Locale.ROOT), name -> new ArrayList<>())
          .add(parts.size() == 2 ? parts.get(1) : "");
    }
  }

  /** Takes an option under any of its names, and returns its comma-separated values. */
  List<String> takeList(String... names) {
    List<String> values = new ArrayList<>();
    for (String name : names) {
      for (String list : options.getOrDefault(name, List.of())) {
        Splitter.onPattern(",|%2[cC]").trimResults().split(list).forEach(values::add);
      }
      options.remove(name);
    }
    if (values.contains("")) {
      throw refuse(names[0], "without a value; give one, or leave it out");
    }
    return values;
  }

  /** Takes an option that has one value. */
  @Nullable String take(String... names) {
    List<String> values = takeList(names);
    if (Set.copyOf(values).size() > 1) {
      throw refuse(names[0], "with several values; give one");
    }
    return values.isEmpty() ? null : values.get(0);
  }

  /** Takes a whole number. As in ffmpeg, -1 stands for none. */
  @Nullable Integer takeNumber(int min, int max, String... names) {
    String text = take(names);
    if (text == null || text.equals("-1")) {
      return null;
    }
    int number =
        text.matches("\\d{1,9}")
            ? Integer.parseInt(text)
            : text.matches("0[xX]\\p{XDigit}{1,7}") ? Integer.decode(text) : -1;
    if (number < min || number > max) {
      throw refuse(names[0], "with a bad value; give a number from %d to %d".formatted(min, max));
    }
    return number;
  }

  /** Takes a switch if it is off. One that is on remains. */
  void takeIfOff(String name) {
    options.remove(name, List.of("0"));
    options.remove(name, List.of("false"));
  }

  void ignore(Set<String> names) {
    options.keySet().removeAll(names);
  }

  /** Fails on the first option that has not been taken. */
  void refuseRest(String role) {
    if (!options.isEmpty()) {
      throw Values.refuse(
          url,
          "has the option %s, which %s does not take; check its spelling, or leave it out"
              .formatted(options.keySet().iterator().next(), role));
    }
  }

  TypeConversionException refuse(String name, String why) {
    return Values.refuse(url, "has the option " + name + " " + why);
  }
}
