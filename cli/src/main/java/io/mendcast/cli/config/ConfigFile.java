package io.mendcast.cli.config;

import static java.util.Objects.requireNonNull;

import io.mendcast.cli.values.Values;
import io.mendcast.text.Failure;
import io.mendcast.text.Secrets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.tomlj.TomlArray;
import org.tomlj.TomlTable;

/** What a config file says, and on which lines. Every key in it is known and in a right place. */
public final class ConfigFile {
  private static final String CHANNEL = "channel";
  private static final String NAME = "name";
  private static final int MAX_SHOWN = 70;

  /**
   * The top of the file or a {@code [[channel]]}: its own keys, and those of its sections.
   *
   * @param numbered whether it has no name of its own, and is called by its place
   */
  record Scope(
      String name,
      boolean numbered,
      Map<String, SettingValue> shared,
      Map<Role, Map<String, SettingValue>> sections) {
    static Scope empty(String name, boolean numbered) {
      return new Scope(name, numbered, new HashMap<>(), new HashMap<>());
    }

    Map<String, SettingValue> of(Role role) {
      Map<String, SettingValue> all = new HashMap<>(shared);
      all.putAll(sections.getOrDefault(role, Map.of()));
      return all;
    }
  }

  private record Entry(String key, Object value, String where) {
    Failure refuse(String why) {
      // Cut after hiding, so that no half of a secret is left.
      String shown = Secrets.hide(key).replaceAll("\\p{Cntrl}", "?");
      return Failure.usage(
          where + ": " + shown.substring(0, Math.min(shown.length(), MAX_SHOWN)) + " " + why);
    }
  }

  private final Path file;
  private final Scope top = Scope.empty("", false);
  private final List<Scope> channels = new ArrayList<>();

  /** Stands for no file at all. */
  public ConfigFile() {
    file = Path.of("");
  }

  public ConfigFile(ConfigText text) {
    file = text.file();
    for (Entry entry : entries(text.parse())) {
      if (entry.key.equals(CHANNEL)) {
        readChannels(entry);
      } else {
        read(entry, top);
      }
    }
  }

  Scope top() {
    return top;
  }

  public boolean hasChannels() {
    return !channels.isEmpty();
  }

  List<Scope> channels() {
    return channels;
  }

  /** Tells whether a key stands in a role's section, at the top or in a channel. */
  boolean hasInSection(Role role, String key) {
    return Stream.concat(Stream.of(top), channels.stream())
        .anyMatch(scope -> scope.sections.getOrDefault(role, Map.of()).containsKey(key));
  }

  private void readChannels(Entry all) {
    if (!(all.value instanceof TomlArray array)
        || !array.toList().stream().allMatch(TomlTable.class::isInstance)) {
      throw all.refuse("is a list of streams; start each with the line [[channel]]");
    }
    for (int i = 0; i < array.size(); i++) {
      List<Entry> entries = entries(array.getTable(i));
      Entry name =
          entries.stream()
              .filter(entry -> entry.key.equals(NAME))
              .findFirst()
              .orElse(new Entry(NAME, i + 1, all.where));
      Scope channel = Scope.empty(channelName(name), !entries.contains(name));
      entries.stream().filter(entry -> !entry.key.equals(NAME)).forEach(e -> read(e, channel));
      channels.add(channel);
    }
  }

  private String channelName(Entry entry) {
    String name = text(entry, entry.value);
    if (name.length() > MAX_SHOWN) {
      throw entry.refuse("is too long; keep it to " + MAX_SHOWN + " characters");
    }
    if (channels.stream().anyMatch(other -> other.name.equalsIgnoreCase(name))) {
      throw entry.refuse('"' + name + "\" is that of an earlier channel; choose another");
    }
    return name;
  }

  private void read(Entry entry, Scope scope) {
    if (!(entry.value instanceof TomlTable table)) {
      scope.shared.put(entry.key, given(entry, scope, null));
      return;
    }
    List<String> names = new ArrayList<>(Role.all().stream().map(Role::name).toList());
    if (!names.contains(entry.key)) {
      throw entry.refuse(
          "is not a section; use [%s] or [[channel]]".formatted(String.join("], [", names)));
    }
    Role role = Role.all().get(names.indexOf(entry.key));
    Map<String, SettingValue> section = new HashMap<>();
    entries(table).forEach(inner -> section.put(inner.key, given(inner, scope, role)));
    scope.sections.put(role, section);
  }

  private static SettingValue given(Entry entry, Scope scope, @Nullable Role section) {
    List<Role> roles = Role.having(entry.key);
    if (roles.isEmpty()) {
      throw entry.refuse(unknown(entry, scope));
    }
    if (section != null && !section.settings().containsKey(entry.key)) {
      throw entry.refuse(
          "is not a setting of %s; move it under [%s]"
              .formatted(section.name(), roles.get(0).name()));
    }
    SettingDefinition setting = requireNonNull(roles.get(0).settings().get(entry.key));
    if (setting.isSameForAllChannels() && !scope.name.isEmpty()) {
      throw entry.refuse("holds for the whole process; move it to the top of the file");
    }
    List<Object> values =
        entry.value instanceof TomlArray array ? array.toList() : List.of(entry.value);
    return new SettingValue(
        values.stream().map(value -> text(entry, value)).toList(),
        SettingValue.Kind.FILE,
        entry.where);
  }

  private static String unknown(Entry entry, Scope scope) {
    if (entry.value instanceof TomlArray array
        && !array.isEmpty()
        && array.get(0) instanceof TomlTable) {
      return "is not a list of streams; did you mean [[channel]]?";
    }
    Set<String> keys = Role.allKeys();
    if (!scope.name.isEmpty()) {
      keys.add(NAME);
    }
    return "is an unknown key; "
        + Suggestion.nearest(entry.key, keys)
            .map(key -> "did you mean " + key + "?")
            .orElse("mendcast config --reference lists them all");
  }

  private static String text(Entry entry, Object value) {
    if (value instanceof Double number && Double.isFinite(number)) {
      return Values.plain(number);
    }
    if (!(value instanceof String || value instanceof Number || value instanceof Boolean)) {
      throw entry.refuse("takes text, a number, true or false; put its value in quotes");
    }
    String text = Values.trim(value.toString());
    if (text.isEmpty()) {
      throw entry.refuse("is empty; give a value, or remove the line");
    }
    if (text.indexOf('\uFFFD') >= 0) {
      throw entry.refuse("has characters of an unknown encoding; save the file as UTF-8");
    }
    if (text.chars().anyMatch(Character::isISOControl)) {
      throw entry.refuse(
          "has a control character; put a Windows path in single quotes, like 'C:\\temp\\new.ts'");
    }
    return text;
  }

  /** Returns a table's entries, with the keys spelled as flags are. */
  private List<Entry> entries(TomlTable table) {
    List<Entry> entries = new ArrayList<>();
    Set<String> seen = new HashSet<>();
    for (String written : table.keySet()) {
      List<String> path = List.of(written);
      Entry entry =
          new Entry(
              written.toLowerCase(Locale.ROOT).replace('_', '-'),
              requireNonNull(table.get(path)),
              file + ":" + requireNonNull(table.inputPositionOf(path)).line());
      if (!seen.add(entry.key)) {
        throw entry.refuse("is given twice, in two spellings; keep one of the two");
      }
      entries.add(entry);
    }
    return entries;
  }
}
