package io.mendcast.cli;

import io.mendcast.transport.Network;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Option;

/** {@code --status}. */
final class StatusOptions {
  private static final Logger LOG = LoggerFactory.getLogger(StatusOptions.class);

  @ProcessWide
  @Option(
      names = "--status",
      paramLabel = "HOST:PORT",
      converter = Address.class,
      description = "Serve a live page, /metrics and /health. With no HOST, to this host alone.")
  private @Nullable InetSocketAddress address;

  /** Returns where the page is, if there is one. */
  Optional<String> url() {
    return Optional.ofNullable(address).map(local -> "http://" + Network.format(local) + "/");
  }

  /** Runs channels to their end, and shows them on a terminal and at the address, if any. */
  int run(String role, List<Channel> channels) throws IOException {
    Status status =
        Status.start(channels.stream().map(each -> new Probe(each, role)).toList(), address);
    try (status) {
      url().ifPresent(url -> LOG.info("the status page is at {}", url));
      return new Service(channels).run();
    }
  }

  /** Unlike any other address, one with no host means loopback: the page has no password. */
  static final class Address implements ITypeConverter<InetSocketAddress> {
    @Override
    public InetSocketAddress convert(String text) {
      boolean portAlone = text.strip().matches(":?\\d+");
      InetSocketAddress address =
          Values.address(portAlone ? text.strip().replaceFirst(":?", ":") : text);
      if (address.getAddress().isMulticastAddress()) {
        throw Values.refuse(text, "is a group; give an address of this host, or just :PORT");
      }
      return portAlone
          ? new InetSocketAddress(InetAddress.getLoopbackAddress(), address.getPort())
          : address;
    }
  }
}
