package io.mendcast.dist.compatibility;

import java.nio.file.Files;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The settings that {@code mendcast config} finds: by default, in stored files and in variables.
 */
final class SettingFacts {
  private static final String CHANNELS = "channels.toml";

  /** Some settings rule each other out, so there may be several such files. */
  private static final String VARIABLES = "variables[\\w-]*\\.txt";

  private static final String DEFAULT = "default";

  private static final Pattern SECTION = Pattern.compile("\\[(?:channel\\.)?(\\w+)]");
  private static final Pattern CHANNEL_NAME = Pattern.compile("name = \"(.*)\"");

  /** The comment tells where the value came from. */
  private static final Pattern SETTING = Pattern.compile("([\\w-]+) = (.*?) +# (.*)");

  private static final Pattern ROLE_FLAG =
      Pattern.compile(
          "(send|receive|proxy) --(?!help|version|config|channel|no-conceal)([\\w-]+)( VALUE)?");

  private SettingFacts() {}

  static void observe(Program program, Facts facts) throws Exception {
    read(DEFAULT, program.start("config"), facts);
    for (String file : program.folder.toFile().list((folder, name) -> name.matches(VARIABLES))) {
      Map<String, String> variables = new HashMap<>();
      for (String line : Files.readAllLines(program.folder.resolve(file))) {
        String[] parts = line.split("=", 2);
        variables.put(parts[0], parts[1]);
      }
      read(file, program.start("config", variables), facts);
    }
    read(CHANNELS, program.start("config --config " + CHANNELS), facts);
    read("plain.toml", program.start("config --config plain.toml"), facts);
    Map<String, String> choice = Map.of("MENDCAST_CONFIG", CHANNELS, "MENDCAST_CHANNEL", "sport");
    read("MENDCAST_CONFIG and MENDCAST_CHANNEL", program.start("config", choice), facts);
  }

  /** Returns the settings that have a flag, but no value in the stored config file or variables. */
  static List<String> withoutAValue(Facts flags, Facts settings) {
    List<String> missing = new ArrayList<>();
    for (String name : flags.names()) {
      Matcher flag = ROLE_FLAG.matcher(name);
      for (String file : flag.matches() ? List.of(CHANNELS, VARIABLES) : List.<String>of()) {
        String setting = flag.group(1) + "." + flag.group(2);
        Pattern fact = Pattern.compile(file + ": (.* )?" + setting + "( from .*)?");
        if (settings.names().stream().noneMatch(fact.asMatchPredicate())) {
          missing.add(file + ": " + setting);
        }
      }
    }
    return missing;
  }

  private static void read(String label, Run config, Facts facts) throws Exception {
    String channel = "";
    String role = "";
    for (String line : config.output().lines().toList()) {
      Matcher section = SECTION.matcher(line);
      Matcher name = CHANNEL_NAME.matcher(line);
      Matcher setting = SETTING.matcher(line);
      if (section.matches()) {
        role = section.group(1);
      } else if (name.matches()) {
        channel = "channel " + name.group(1) + " ";
      } else if (setting.matches() && setting.group(3).equals(DEFAULT) == label.equals(DEFAULT)) {
        // Defaults are held once, and not again for each file that leaves them alone.
        String from = label.matches(VARIABLES) ? " from " + setting.group(3) : "";
        facts.put(label + ": " + channel + role + "." + setting.group(1) + from, setting.group(2));
      }
    }
  }
}
