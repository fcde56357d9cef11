package io.mendcast.cli.command;

import io.mendcast.cli.config.Role;
import io.mendcast.cli.options.SendOptions;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** {@code mendcast send}. */
@Command(
    name = "send",
    description = "Send a stream to a group, and repair what its receivers lose.",
    footer = {
      "%nExamples:",
      "  mendcast send --input clip.ts --loop --group 239.1.1.1:5000",
      "  mendcast send --input screen: --encode h264 --group 239.1.1.1:5000",
      "  mendcast send --input udp://:1234 --group 239.1.1.1:5000 --repair-budget 5%%"
    })
public final class SendCommand extends ChannelCommand {
  @Mixin final SendOptions flags = new SendOptions();

  SendCommand() {
    super(Role.SEND);
  }
}
