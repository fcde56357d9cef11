package io.mendcast.dist.compatibility;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The commands and their flags, from each one's help, and their choices, from bash completion. */
final class FlagFacts {
  private static final String ACCEPTED = "accepted";

  private static final Pattern COMMAND =
      Pattern.compile("(?m)^function _picocli_mendcast_([a-z-]+)\\(\\) \\{$((?s:.*?))^}");
  private static final Pattern CHOICES =
      Pattern.compile("_option_args=\\((.*)\\) # (--\\S+) values");

  /** Such as "-h, --help", "--[no-]loop" or "--loss=SHARE[,SHARE...]", and its indented text. */
  private static final Pattern FLAG =
      Pattern.compile(
          "(?m)^ {2,6}(?:(?<short>-\\w), )?--(?<negatable>\\[no-])?(?<name>[\\w-]+)"
              + "(?<value>\\[?=\\S+)?(?<text>.*(?:\\R {10}.*)*)");

  /** Defaults in words may be reworded, so only numbers and "auto" are held here. */
  private static final Pattern HELD_DEFAULT =
      Pattern.compile("Default: (\\d[\\w.%]*[\\w%]|\\d|auto\\b)");

  private static final Pattern ARGUMENT = Pattern.compile("Usage: .*\\[OPTIONS] (\\[?)[A-Z]+");

  private FlagFacts() {}

  static void observe(Program program, Facts facts) throws Exception {
    Map<String, Run> helps = new LinkedHashMap<>();
    helps.put("mendcast", program.start("--help"));
    for (Matcher command = COMMAND.matcher(program.start("completion").output());
        command.find(); ) {
      String name = command.group(1);
      helps.put(name, program.start(name + " --help"));
      for (Matcher flag = CHOICES.matcher(command.group(2)); flag.find(); ) {
        for (String choice : flag.group(1).replace("\"", "").split(" ")) {
          facts.put(name + " " + flag.group(2) + " " + choice, ACCEPTED);
        }
      }
    }
    for (Map.Entry<String, Run> help : helps.entrySet()) {
      readHelp(help.getKey(), help.getValue().output(), facts);
    }
  }

  private static void readHelp(String command, String help, Facts facts) {
    Matcher argument = ARGUMENT.matcher(help);
    boolean takesArgument = argument.find();
    if (takesArgument) {
      facts.put(command + " ARGUMENT", ACCEPTED);
    }
    if (!takesArgument || !argument.group(1).isEmpty()) {
      facts.put(command + " with no argument", ACCEPTED);
    }
    for (Matcher flag = FLAG.matcher(help); flag.find(); ) {
      readFlag(command, flag, facts);
    }
  }

  /** Each way to write a flag is a fact of its own, so that a flag may gain more of them. */
  private static void readFlag(String command, Matcher flag, Facts facts) {
    String name = command + " --" + flag.group("name");
    String value = Objects.requireNonNullElse(flag.group("value"), "");
    if (!value.startsWith("=")) {
      facts.put(name, ACCEPTED);
    }
    if (!value.isEmpty()) {
      facts.put(name + " VALUE", ACCEPTED);
    }
    if (value.contains("[,")) {
      facts.put(name + " VALUE,VALUE", ACCEPTED);
    }
    if (flag.group("negatable") != null) {
      facts.put(command + " --no-" + flag.group("name"), ACCEPTED);
    }
    if (flag.group("short") != null) {
      facts.put(command + " " + flag.group("short"), "--" + flag.group("name"));
    }
    Matcher stated = HELD_DEFAULT.matcher(flag.group("text"));
    if (stated.find()) {
      facts.put(name + " by default", stated.group(1));
    }
  }
}
