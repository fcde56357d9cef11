package io.mendcast.cli.options;

import io.mendcast.cli.options.output.StatsOptions;
import io.mendcast.protocol.peers.Upstreams;
import io.mendcast.runtime.channel.ChannelRunner;
import io.mendcast.runtime.channel.ProxyChannel;
import io.mendcast.text.Failure;
import io.mendcast.transport.socket.Addresses;
import java.net.InetSocketAddress;
import java.util.List;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The settings of {@code proxy}. */
@SuppressWarnings("NullAway.Init") // picocli fills in required options.
public final class ProxyOptions extends RoleOptions {
  @Option(
      names = "--listen",
      required = true,
      paramLabel = "HOST:PORT",
      description = "Where reports and summaries come in.")
  private InetSocketAddress listen;

  @Option(
      names = "--upstream",
      required = true,
      split = ",",
      paramLabel = "HOST:PORT",
      description = "The next proxies, or the sender's --listen, best first.")
  private List<InetSocketAddress> upstream;

  @Mixin private final KeyOptions keys = new KeyOptions();
  @Mixin private final StatsOptions stats = new StatsOptions();
  @Mixin final Retry retry = new Retry();

  /** Fails unless feedback can go to each address of a list. */
  static void requireUpstreams(String flag, List<InetSocketAddress> addresses) {
    if (addresses.size() > Upstreams.MAX_ADDRESSES) {
      throw Failure.usage("%s takes at most %d addresses".formatted(flag, Upstreams.MAX_ADDRESSES));
    }
    for (InetSocketAddress address : addresses) {
      if (address.getAddress().isMulticastAddress() || address.getAddress().isAnyLocalAddress()) {
        throw Failure.usage(
            "%s %s is no single host; give the address of a proxy or of the sender"
                .formatted(flag, Addresses.format(address)));
      }
    }
  }

  @Override
  public void check() {
    if (listen.getAddress().isMulticastAddress()) {
      throw Failure.usage(
          "--listen "
              + Addresses.format(listen)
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
  public ChannelRunner.Parts channel(Runnable awaitWarmUp) {
    List<InetSocketAddress> addresses = List.copyOf(upstream);
    ProxyChannel.Setup setup =
        new ProxyChannel.Setup(listen, () -> addresses, keys.wires(), awaitWarmUp);
    return new ChannelRunner.Parts(new ProxyChannel(setup), stats.sink(List.of()));
  }
}
