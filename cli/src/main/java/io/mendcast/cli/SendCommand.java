package io.mendcast.cli;

import io.mendcast.sender.settings.SenderSettings;
import java.net.InetSocketAddress;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "send",
    description = "Send a stream to a group, and repair what its receivers lose.",
    footer = {
      "%nExamples:",
      "  mendcast send --input clip.ts --loop --group 239.1.1.1:5000",
      "  mendcast send --input udp://:1234 --group 239.1.1.1:5000 --repair-budget 5%%"
    })
final class SendCommand extends ChannelCommand {
  @Mixin final InputOptions inputs = new InputOptions();
  @Mixin final GroupOptions link = new GroupOptions();

  @Option(
      names = "--listen",
      paramLabel = "HOST:PORT",
      description = "Where the stream leaves from and reports come back. Default: any free port.")
  @Nullable InetSocketAddress listen;

  @Mixin final RepairOptions repair = new RepairOptions();
  @Mixin final StatsFile statsFile = new StatsFile();

  @Override
  void check() {
    engine();
    inputs.check();
    if (listen != null) {
      link.requirePeer("--listen", listen);
    }
  }

  @Override
  void checkPartly() {
    repair.settings(new InetSocketAddress("239.0.0.0", 0));
  }

  @Override
  SenderChannel channel(String name) {
    return new SenderChannel(name, this);
  }

  SenderSettings engine() {
    return repair.settings(link.group());
  }
}
