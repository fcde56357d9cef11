package io.mendcast.cli.options;

import io.mendcast.runtime.channel.Channel;
import io.mendcast.runtime.channel.ChannelRunner;
import io.mendcast.transport.endpoint.Endpoint;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Option;

/**
 * The settings of one channel in one role. Each {@link Option} of a subclass, or of its mixins, is
 * a setting: a flag, a variable and a key of the config file.
 */
public abstract class RoleOptions {
  private static final Set<Class<?>> MAY_NAME_HOSTS =
      Set.of(InetSocketAddress.class, InetAddress.class, Endpoint.class);

  /** {@code --retry}, for the roles that run as a service. */
  public static final class Retry {
    public static final String KEY = "retry";

    @Reloadable
    @Option(
        names = "--" + KEY,
        negatable = true,
        paramLabel = "TRUE_OR_FALSE",
        description =
            "Try a channel again when it fails, and do not exit."
                + " Default: as long as another channel runs.")
    @Nullable Boolean stated;
  }

  @Mixin final ConfigOptions config = new ConfigOptions();
  @Mixin private final StatusOptions status = new StatusOptions();

  /** Lets a parser do without required options, since another source may give them. */
  public static void requireNothing(CommandSpec command) {
    List<OptionSpec> own = command.options().stream().filter(each -> !each.inherited()).toList();
    own.forEach(command::remove);
    for (int i = 0; i < own.size(); i++) {
      // Inherited options have the order -1, so a lower one keeps these first in the help.
      command.addOption(own.get(i).toBuilder().required(false).order(i - own.size() - 1).build());
    }
  }

  /** Lets a parser that only collects the flags' text pass over the values that may name hosts. */
  public static void leaveHostsUnread(CommandSpec command) {
    for (OptionSpec option : List.copyOf(command.options())) {
      if (MAY_NAME_HOSTS.contains(option.auxiliaryTypes()[0])) {
        command.remove(option);
        command.addOption(option.toBuilder().converters(text -> null).build());
      }
    }
  }

  /** Fails on wrong settings, with a message that names the flag. It opens no stream or socket. */
  public abstract void check();

  /** Checks what it can while required settings are missing. */
  public void checkPartly() {}

  /**
   * Returns a channel with these settings, not yet open.
   *
   * @param awaitWarmUp returns when the JVM is ready for the engine to start
   */
  public abstract ChannelRunner.Parts channel(Runnable awaitWarmUp);

  /** Hands the {@link Reloadable} settings to a channel that older settings of this role made. */
  public void reconfigure(Channel channel) {}

  /** Says which channel these settings are for. The one stream of a process has no name. */
  public void setChannelName(String channelName) {}

  /**
   * Finds what the settings leave to the network, just before the channel is made. It may fail with
   * a {@code NotReadyException}, and is then called again.
   */
  public void prepare() throws IOException, InterruptedException {}

  /** Says where the channel stands among those of the process, from 1, also while it runs. */
  public void setPosition(int position) {}

  /** Returns where the status page is served, if it is. */
  public final @Nullable InetSocketAddress statusAddress() {
    return status.address();
  }
}
