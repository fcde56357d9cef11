package io.mendcast.cli;

import io.mendcast.receiver.ReceiverSettings;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "receive",
    description = "Join a group, repair its stream and put it out.",
    footer = {
      "%nExamples:",
      "  mendcast receive --group 239.1.1.1:5000 --output - | ffplay -",
      "  mendcast receive --group 239.1.1.1:5000 --output copy.ts --exit-on-end",
      "  mendcast receive --group 239.1.1.1:5000 --output http://:8080 --output tv.ts"
    })
final class ReceiveCommand extends ChannelCommand {
  @Mixin final GroupOptions link = new GroupOptions();
  @Mixin final OutputOptions outputs = new OutputOptions();

  @Option(
      names = "--feedback",
      split = ",",
      paramLabel = "HOST:PORT",
      description = "The proxies for reports, best first. After them, and by default: the sender.")
  List<InetSocketAddress> feedback = new ArrayList<>();

  @Option(
      names = "--proxy-listen",
      paramLabel = "HOST:PORT",
      description = "Also be a proxy on this address, which reports on as --feedback says.")
  @Nullable InetSocketAddress proxyListen;

  @Option(
      names = "--exit-on-end",
      description = "Exit when the stream ends; do not await the next.")
  boolean exitOnEnd;

  @Mixin final StatsFile statsFile = new StatsFile();

  @Override
  void check() {
    link.group();
    feedback.forEach(address -> link.requirePeer("--feedback", address));
    ProxyCommand.requireUpstreams("--feedback", feedback);
    if (proxyListen != null) {
      link.requirePeer("--proxy-listen", proxyListen);
    }
  }

  @Override
  ReceiverChannel channel(String name) {
    return new ReceiverChannel(name, this);
  }

  ReceiverSettings engine() {
    return new ReceiverSettings(feedback);
  }
}
