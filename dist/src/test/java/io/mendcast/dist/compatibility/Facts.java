package io.mendcast.dist.compatibility;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Pattern;

/** What a jar was seen to do, as names and values. In a file, each is a line "name = value". */
final class Facts {
  /** The type of a JSON field that was only seen as null. Any type may follow it later. */
  static final String ANY = "anything";

  private static final String SEPARATOR = " = ";

  private final Map<String, String> values = new TreeMap<>();

  static Facts read(Path file) throws IOException {
    Facts facts = new Facts();
    for (String line : Files.readAllLines(file)) {
      String[] parts = line.split(SEPARATOR, 2);
      facts.put(parts[0], parts[1]);
    }
    return facts;
  }

  void write(Path file) throws IOException {
    Files.write(file, values.keySet().stream().map(name -> name + SEPARATOR + get(name)).toList());
  }

  void put(String name, Object value) {
    values.put(name, String.valueOf(value));
  }

  /** Returns a fact's value, or null. */
  String get(String name) {
    return values.get(name);
  }

  Set<String> names() {
    return values.keySet();
  }

  /** Adds the type of every field at any depth, under names like {@code label .list[].field}. */
  void putJsonTypes(String label, JsonNode document) {
    document.properties().forEach(each -> putTypes(label + " ." + each.getKey(), each.getValue()));
  }

  /** Expects another value of the facts that have such a name and exactly the old value. */
  void amend(Pattern name, String was, String now) {
    values.replaceAll(
        (key, value) -> name.matcher(key).matches() && value.equals(was) ? now : value);
  }

  /** Returns a line for each of these facts that no longer holds. New facts are welcome. */
  List<String> brokenBy(Facts now) {
    List<String> broken = new ArrayList<>();
    values.forEach(
        (name, was) -> {
          String is = now.get(name);
          if (is == null) {
            broken.add("%s: is gone (was: %s)".formatted(name, was));
          } else if (!is.equals(was) && !was.equals(ANY)) {
            broken.add("%s: was %s, and is now %s".formatted(name, was, is));
          }
        });
    return broken;
  }

  private void putTypes(String name, JsonNode node) {
    if (node.isNull()) {
      values.putIfAbsent(name, ANY);
      return;
    }
    put(
        name,
        node.isIntegralNumber() ? "integer" : node.getNodeType().name().toLowerCase(Locale.ROOT));
    node.properties().forEach(each -> putTypes(name + "." + each.getKey(), each.getValue()));
    if (node.isArray()) {
      node.forEach(item -> putTypes(name + "[]", item));
    }
  }
}
