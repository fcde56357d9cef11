package io.mendcast.cli;

import io.mendcast.transport.Network;
import io.mendcast.transport.UdpSocket;
import java.io.IOException;
import java.net.InetSocketAddress;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Option;

/** The settings of a sender's input, and how to open it. */
@SuppressWarnings("NullAway.Init") // picocli fills in required options.
final class InputOptions {
  private static final double MIN_RATE = 1e4;
  private static final double MAX_RATE = 2e9;

  @Option(
      names = "--input",
      required = true,
      paramLabel = "INPUT",
      converter = Converter.class,
      description = "A file, - for standard input, udp://HOST:PORT, rtp://HOST:PORT or rtsp://...")
  private Endpoint endpoint;

  @Option(names = "--loop", description = "Send the file again and again.")
  private boolean loop;

  @Option(
      names = "--input-interface",
      paramLabel = "NAME",
      description = "The interface of a multicast input. Default: as --interface.")
  private @Nullable String interfaceName;

  @Option(
      names = "--fallback-rate",
      defaultValue = "4 Mbit/s",
      paramLabel = "RATE",
      converter = Values.Rate.class,
      description = "The speed of a file or a pipe that has no clock. Default: ${DEFAULT-VALUE}.")
  private double fallbackRate;

  Endpoint endpoint() {
    return endpoint;
  }

  void check() {
    if (loop && !(endpoint instanceof Endpoint.File)) {
      throw Failure.usage("--loop repeats a file, and --input is not one; leave --loop out");
    }
    if (fallbackRate < MIN_RATE || fallbackRate > MAX_RATE) {
      throw Failure.usage("--fallback-rate must be from 10 kbit/s to 2 Gbit/s");
    }
  }

  /** Opens the input. A file or a camera has proved to be a stream when this returns. */
  Input open(Network network, GroupOptions link) throws IOException, InterruptedException {
    if (endpoint instanceof Endpoint.File file) {
      PacedInput.AtEnd atEnd = loop ? PacedInput.AtEnd.LOOP : PacedInput.AtEnd.STOP;
      return PacedInput.open(Source.file(file.path()), atEnd, fallbackRate);
    }
    if (endpoint instanceof Endpoint.Udp udp) {
      InetSocketAddress address = udp.address();
      UdpSocket socket =
          address.getAddress().isMulticastAddress()
              ? network.join(
                  address, link.viaFor(address, interfaceName, "--input-interface").nic())
              : network.bind(address);
      return new Input.Udp(socket);
    }
    return endpoint instanceof Endpoint.Rtsp rtsp
        ? PacedInput.open(Source.rtsp(rtsp.url()), PacedInput.AtEnd.RECONNECT, fallbackRate)
        : PacedInput.open(Source.standardInput(), PacedInput.AtEnd.STOP, fallbackRate);
  }

  static final class Converter implements ITypeConverter<Endpoint> {
    @Override
    public Endpoint convert(String text) {
      return Endpoint.input(text);
    }
  }
}
