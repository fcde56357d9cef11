package io.mendcast.cli;

import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(
    name = "config",
    description = "Check a config file, and print the settings in effect with their sources.",
    footer = {
      "%nExamples:",
      "  mendcast config --reference > mendcast.toml",
      "  mendcast config --config mendcast.toml"
    })
@SuppressWarnings("NullAway.Init") // picocli fills in the spec.
final class ConfigCommand implements Callable<Integer> {
  @Spec private CommandSpec spec;
  @Mixin final ConfigOptions config = new ConfigOptions();

  @Option(names = "--reference", description = "Print a file with every setting, commented out.")
  private boolean reference;

  @Override
  public Integer call() {
    PrintWriter out = spec.commandLine().getOut();
    if (reference) {
      out.print(ConfigReference.text());
    } else {
      Sources sources = new Sources(spec.root().commandLine().getParseResult(), System.getenv());
      sources.warnOfUnknownVariables();
      out.print(describe(sources));
    }
    out.flush();
    return ExitCode.OK;
  }

  /** Returns the settings in effect, as a config file that gives the same. */
  static String describe(Sources sources) {
    ConfigFile file =
        sources.file().map(ConfigText::read).map(ConfigFile::new).orElseGet(ConfigFile::new);
    List<List<ChannelSettings>> byRole = new ArrayList<>();
    for (Role role : Role.all()) {
      List<ChannelSettings> channels = sources.settings(role, file);
      channels.forEach(ChannelSettings::parsePartly);
      Clashes.check(channels.stream().filter(each -> each.missing().isEmpty()).toList());
      byRole.add(channels);
    }
    List<String> lines = new ArrayList<>();
    boolean hasChannels = !file.channels().isEmpty();
    if (hasChannels) {
      byRole.forEach(channels -> addSection(lines, channels.get(0), true));
    }
    for (int i = 0; i < byRole.get(0).size(); i++) {
      List<ChannelSettings> roles = new ArrayList<>();
      for (List<ChannelSettings> channels : byRole) {
        roles.add(channels.get(i));
      }
      if (roles.stream().anyMatch(ConfigCommand::isAddressed)) {
        roles.removeIf(role -> !isAddressed(role));
      }
      if (hasChannels) {
        lines.addAll(List.of("[[channel]]", "name = " + Setting.quote(roles.get(0).name()), ""));
      }
      roles.forEach(role -> addSection(lines, role, false));
    }
    return Secrets.hide(String.join("\n", lines));
  }

  /** Tells whether anything is given that only this role reads. */
  private static boolean isAddressed(ChannelSettings settings) {
    return settings.given().keySet().stream().anyMatch(key -> Role.having(key).size() == 1);
  }

  /** Where there are channels, process-wide settings stand apart, in sections before them. */
  private static void addSection(List<String> lines, ChannelSettings settings, boolean forProcess) {
    boolean named = !settings.name().isEmpty();
    lines.add("[" + (named && !forProcess ? "channel." : "") + settings.role().name() + "]");
    for (Setting setting : settings.role().settings().values()) {
      if (named && setting.isProcessWide() != forProcess) {
        continue;
      }
      List<String> values = settings.values(setting);
      Given given = settings.given().get(setting.key());
      if (!values.isEmpty()) {
        String where = given == null ? "default" : given.where();
        lines.add("%-40s # %s".formatted(Secrets.hide(setting.toml(values)), where));
      } else if (setting.option().required()) {
        lines.add("# " + setting.key() + " is missing, so a flag must give it");
      }
    }
    lines.add("");
  }
}
