package io.mendcast.cli;

import io.mendcast.codec.CleanStart;
import io.mendcast.transport.Network;
import io.mendcast.transport.Output;
import io.mendcast.transport.UdpSocket;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Option;

/** The settings of a receiver's outputs, and how to open them. */
@SuppressWarnings("NullAway.Init") // picocli fills in required options.
final class OutputOptions {
  @Option(
      names = "--output",
      required = true,
      paramLabel = "OUTPUT",
      converter = Converter.class,
      description =
          "A file, - for standard output, udp://HOST:PORT, rtp://HOST:PORT or"
              + " http://HOST:PORT/PATH. Several may be given.")
  private List<Endpoint> endpoints;

  @Option(names = "--overwrite", description = "Replace the output file if it exists.")
  private boolean overwrite;

  @Option(
      names = "--output-interface",
      paramLabel = "NAME",
      description = "The interface of a multicast output. Default: as --interface.")
  private @Nullable String interfaceName;

  List<Endpoint> endpoints() {
    return endpoints;
  }

  /** Opens all the outputs as one. No file is replaced unless all else has opened. */
  Output open(Network network, GroupOptions link) throws IOException {
    List<Path> files = new ArrayList<>();
    List<Output> opened = new ArrayList<>();
    try {
      for (Endpoint endpoint : endpoints) {
        if (endpoint instanceof Endpoint.File file) {
          requireReplaceable(file.path());
          files.add(file.path());
        } else {
          opened.add(open(endpoint, network, link));
        }
      }
      for (Path file : files) {
        opened.add(Output.file(file));
      }
    } catch (IOException | RuntimeException e) {
      Output.all(opened).close();
      throw e;
    }
    return Output.all(opened);
  }

  private void requireReplaceable(Path path) throws IOException {
    Failure.requireWritable("--output", path);
    if (!overwrite && Files.isRegularFile(path) && Files.size(path) > 0) {
      throw Failure.usage(path + " exists; name another file, or add --overwrite");
    }
  }

  private Output open(Endpoint endpoint, Network network, GroupOptions link) throws IOException {
    if (endpoint instanceof Endpoint.Http http) {
      return Output.http(http.address(), http.path(), () -> new CleanStart()::accept);
    }
    if (endpoint instanceof Endpoint.Udp udp) {
      UdpSocket socket = socketFor(udp.address(), network, link);
      return udp.rtp() ? Output.rtp(socket, udp.address()) : Output.udp(socket, udp.address());
    }
    // System.out would swallow the error when the reader goes away.
    return Output.stream(new FileOutputStream(FileDescriptor.out), "standard output");
  }

  private UdpSocket socketFor(InetSocketAddress to, Network network, GroupOptions link)
      throws IOException {
    InetAddress host = to.getAddress();
    if (host.isMulticastAddress()) {
      Interfaces.Choice via = link.viaFor(to, interfaceName, "--output-interface");
      return link.bindMulticast(network, via.anyPort(to), via);
    }
    return network.bind(
        host.isLoopbackAddress() ? new InetSocketAddress(host, 0) : Interfaces.wildcard(to));
  }

  static final class Converter implements ITypeConverter<Endpoint> {
    @Override
    public Endpoint convert(String text) {
      return Endpoint.output(text);
    }
  }
}
