package io.mendcast.cli.options;

import io.mendcast.cli.values.Values;
import io.mendcast.transport.socket.Addresses;
import java.net.InetSocketAddress;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Option;

/** {@code --status}. */
public final class StatusOptions {

  @SameForAllChannels
  @Option(
      names = "--status",
      paramLabel = "HOST:PORT",
      converter = Address.class,
      description = "Serve a live page, /metrics and /health. With no HOST, to this host alone.")
  private @Nullable InetSocketAddress address;

  /** Returns where the page is served, if it is. */
  public @Nullable InetSocketAddress address() {
    return address;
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
      return portAlone ? new InetSocketAddress(Addresses.LOOPBACK, address.getPort()) : address;
    }
  }
}
