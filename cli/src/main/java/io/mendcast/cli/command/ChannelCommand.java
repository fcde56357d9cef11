package io.mendcast.cli.command;

import io.mendcast.cli.config.ChannelSettings;
import io.mendcast.cli.config.ConfigFile;
import io.mendcast.cli.config.ConfigText;
import io.mendcast.cli.config.ConfigWatch;
import io.mendcast.cli.config.ConfiguredChannels;
import io.mendcast.cli.config.ConflictCheck;
import io.mendcast.cli.config.Role;
import io.mendcast.cli.config.SettingsResolver;
import io.mendcast.cli.demo.ViewerWarmUp;
import io.mendcast.cli.demo.WarmUp;
import io.mendcast.cli.options.RoleOptions;
import io.mendcast.cli.terminal.Logging;
import io.mendcast.cli.terminal.Service;
import io.mendcast.runtime.channel.NetworkWait;
import io.mendcast.runtime.lineup.Lineup;
import java.io.IOException;
import java.io.PrintWriter;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/**
 * The command of a role. A subclass mixes in the role's options, so that picocli takes their flags
 * and shows them in the help. Each channel runs with another instance of them, which {@link
 * ChannelSettings} fills in from flags, variables and the config file.
 */
@SuppressWarnings("NullAway.Init") // picocli fills in the spec.
abstract class ChannelCommand implements Callable<Integer> {
  private static final Logger LOG = LoggerFactory.getLogger(ChannelCommand.class);

  @Spec private CommandSpec spec;
  private final Role role;

  ChannelCommand(Role role) {
    this.role = role;
  }

  @Override
  public Integer call() throws IOException, InterruptedException {
    SettingsResolver resolver =
        new SettingsResolver(spec.root().commandLine().getParseResult(), System.getenv());
    Optional<ConfigText> text = resolver.file().map(ConfigText::read);
    ConfigFile file = text.map(ConfigFile::new).orElseGet(ConfigFile::new);
    List<ChannelSettings> settings = resolver.runnable(role, file);
    List<ChannelSettings.Parsed> parsed = settings.stream().map(ChannelSettings::parse).toList();
    ConflictCheck.check(settings);
    parsed.get(0).log().apply();
    resolver.warnOfUnknownVariables();
    for (ChannelSettings other : resolver.settings(role, file)) {
      if (!other.isMeantForItsRole()) {
        LOG.info(
            "{}left out, for it has no {}", other.label(), String.join(" or ", other.missing()));
      }
    }

    if (resolver.servesAll(role, file) && file.hasChannels()) {
      LOG.info("the file's channels are left out, for --all serves those that are announced");
    }

    ConfiguredChannels channels =
        new ConfiguredChannels(
            settings,
            parsed,
            new ConfiguredChannels.Host(
                this::complete, WarmUp::await, ViewerWarmUp::await, Logging.JOURNAL));
    Optional<ConfigWatch> watch =
        text.map(t -> new ConfigWatch(t, saved -> resolver.runnable(role, saved), channels));
    watch.ifPresent(ConfigWatch::start);
    try {
      WarmUp.start();
      // Every channel has the same status address.
      Service service =
          new Service(channels.lineup(), statusAddress(settings.get(0), parsed.get(0)));
      return run(service, channels.lineup(), parsed.get(0).options());
    } finally {
      watch.ifPresent(ConfigWatch::close);
    }
  }

  /** Runs the channels, with whatever the role keeps beside them, and returns the exit code. */
  int run(Service service, Lineup channels, RoleOptions first)
      throws IOException, InterruptedException {
    return service.run();
  }

  /** Gives a channel's options what no setting can, just before the channel is made. */
  void complete(RoleOptions options) {}

  final PrintWriter out() {
    return spec.commandLine().getOut();
  }

  private static NetworkWait.@Nullable Attempt<InetSocketAddress> statusAddress(
      ChannelSettings settings, ChannelSettings.Parsed parsed) {
    InetSocketAddress known = parsed.options().statusAddress();
    if (known != null) {
      return () -> known;
    }
    return settings.hasStatus() ? settings::resolveStatus : null;
  }
}
