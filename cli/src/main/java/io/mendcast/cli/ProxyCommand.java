package io.mendcast.cli;

import io.mendcast.protocol.peers.Upstreams;
import io.mendcast.transport.Network;
import java.net.InetSocketAddress;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "proxy",
    description = "Merge the reports of receivers and other proxies, and pass one summary on.",
    footer = {
      "%nExample, for a sender that runs with --listen :5001:",
      "  mendcast proxy --listen :5002 --upstream 10.0.0.5:5001"
    })
@SuppressWarnings("NullAway.Init") // picocli fills in required options.
final class ProxyCommand extends ChannelCommand {
  @Option(
      names = "--listen",
      required = true,
      paramLabel = "HOST:PORT",
      description = "Where reports and summaries come in.")
  InetSocketAddress listen;

  @Option(
      names = "--upstream",
      required = true,
      split = ",",
      paramLabel = "HOST:PORT",
      description = "The next proxies, or the sender's --listen, best first.")
  List<InetSocketAddress> upstream;

  @Mixin final KeyOptions keys = new KeyOptions();
  @Mixin final StatsFile statsFile = new StatsFile();

  /** Fails unless feedback can go to each address of a list. */
  static void requireUpstreams(String flag, List<InetSocketAddress> addresses) {
    if (addresses.size() > Upstreams.MAX_ADDRESSES) {
      throw Failure.usage("%s takes at most %d addresses".formatted(flag, Upstreams.MAX_ADDRESSES));
    }
    for (InetSocketAddress address : addresses) {
      if (address.getAddress().isMulticastAddress() || address.getAddress().isAnyLocalAddress()) {
        throw Failure.usage(
            "%s %s is no single host; give the address of a proxy or of the sender"
                .formatted(flag, Network.format(address)));
      }
    }
  }

  @Override
  void check() {
    if (listen.getAddress().isMulticastAddress()) {
      throw Failure.usage(
          "--listen "
              + Network.format(listen)
              + " is a group; a proxy needs an address of this host");
    }
    requireUpstreams("--upstream", upstream);
    if (upstream.isEmpty() || upstream.contains(listen)) {
      throw Failure.usage("--upstream must name the sender or another proxy, and not this one");
    }
    if (upstream.stream()
        .anyMatch(address -> address.getAddress().getClass() != listen.getAddress().getClass())) {
      throw Failure.usage(
          "--listen and --upstream must be of one IP version; for IPv6 write --listen [::]:PORT");
    }
    keys.check();
  }

  @Override
  ProxyChannel channel(String name) {
    return new ProxyChannel(name, this);
  }
}
