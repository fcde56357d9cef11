package io.mendcast.cli.command;

import io.mendcast.cli.config.Role;
import io.mendcast.cli.options.ProxyOptions;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** {@code mendcast proxy}. */
@Command(
    name = "proxy",
    description = "Merge the reports of receivers and other proxies, and pass one summary on.",
    footer = {
      "%nExample, for a sender that runs with --listen :5001:",
      "  mendcast proxy --listen :5002 --upstream 10.0.0.5:5001"
    })
public final class ProxyCommand extends ChannelCommand {
  @Mixin final ProxyOptions flags = new ProxyOptions();

  ProxyCommand() {
    super(Role.PROXY);
  }
}
