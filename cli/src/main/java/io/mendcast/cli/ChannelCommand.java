package io.mendcast.cli;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/**
 * A role. Each {@link Option} of a subclass is a setting: a flag, a variable and a key of the
 * config file. The instance that is called has only the flags; {@link ChannelSettings} makes
 * another for each channel, from all three.
 */
@SuppressWarnings("NullAway.Init") // picocli fills in the spec.
abstract class ChannelCommand implements Callable<Integer> {
  private static final Logger LOG = LoggerFactory.getLogger(ChannelCommand.class);

  @Spec private CommandSpec spec;
  @Mixin final ConfigOptions config = new ConfigOptions();
  @Mixin private final StatusOptions status = new StatusOptions();

  /** Lets a parser do without required options, since another source may give them. */
  static void requireNothing(CommandSpec command) {
    List<OptionSpec> own = command.options().stream().filter(each -> !each.inherited()).toList();
    own.forEach(command::remove);
    for (int i = 0; i < own.size(); i++) {
      // Below -1, the help lists them before the inherited ones, as it did.
      command.addOption(own.get(i).toBuilder().required(false).order(i - own.size() - 1).build());
    }
  }

  /** Fails on wrong settings, with a message that names the flag. It opens no stream or socket. */
  abstract void check();

  /** Checks what it can while required settings are missing. */
  void checkPartly() {}

  /** Returns a channel with these settings, not yet started. */
  abstract Channel channel(String name);

  @Override
  public final Integer call() throws IOException {
    Role role = Role.of(getClass());
    Sources sources = new Sources(spec.root().commandLine().getParseResult(), System.getenv());
    Optional<ConfigText> text = sources.file().map(ConfigText::read);
    ConfigFile file = text.map(ConfigFile::new).orElseGet(ConfigFile::new);
    List<ChannelSettings> settings = sources.runnable(role, file);
    List<ChannelSettings.Parsed> parsed = settings.stream().map(ChannelSettings::parse).toList();
    Clashes.check(settings);
    parsed.get(0).log().apply();
    sources.warnOfUnknownVariables();
    for (ChannelSettings other : sources.settings(role, file)) {
      if (!other.isMeantForItsRole()) {
        LOG.info(
            "{}left out, for it has no {}", other.label(), String.join(" or ", other.missing()));
      }
    }

    List<Channel> channels = new ArrayList<>();
    for (int i = 0; i < parsed.size(); i++) {
      channels.add(parsed.get(i).command().channel(settings.get(i).name()));
    }
    Optional<ConfigWatch> watch =
        text.map(
            t -> new ConfigWatch(t, saved -> sources.runnable(role, saved), settings, channels));
    watch.ifPresent(ConfigWatch::start);
    try {
      // A channel's instance, and not this one, has the process-wide options from all sources.
      return parsed.get(0).command().status.run(role.name(), channels);
    } finally {
      watch.ifPresent(ConfigWatch::close);
    }
  }
}
