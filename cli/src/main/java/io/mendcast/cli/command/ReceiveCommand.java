package io.mendcast.cli.command;

import io.mendcast.cli.config.Role;
import io.mendcast.cli.options.ReceiveOptions;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** {@code mendcast receive}. */
@Command(
    name = "receive",
    description = "Join a group, repair its stream and put it out.",
    footer = {
      "%nExamples:",
      "  mendcast receive --group 239.1.1.1:5000 --output - | ffplay -",
      "  mendcast receive --group 239.1.1.1:5000 --output copy.ts --exit-on-end",
      "  mendcast receive --group 239.1.1.1:5000 --output http://:8080 --output tv.ts"
    })
public final class ReceiveCommand extends ChannelCommand {
  @Mixin final ReceiveOptions flags = new ReceiveOptions();

  ReceiveCommand() {
    super(Role.RECEIVE);
  }
}
