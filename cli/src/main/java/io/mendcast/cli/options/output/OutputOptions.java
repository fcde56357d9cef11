package io.mendcast.cli.options.output;

import io.mendcast.cli.values.EndpointParser;
import io.mendcast.cli.values.OriginConverter;
import io.mendcast.cli.values.Values;
import io.mendcast.runtime.output.OutputSettings;
import io.mendcast.text.Failure;
import io.mendcast.transport.endpoint.Endpoint;
import io.mendcast.transport.http.AllowedOrigins;
import io.mendcast.transport.socket.Addresses;
import io.mendcast.web.WebChannel;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Option;

/** The settings of a receiver's outputs. */
public final class OutputOptions {
  private static final int DEFAULT_WEB_PORT = 8080;

  /** The files that this process has begun. A channel that starts again goes on at their end. */
  private static final Set<Path> WRITTEN = ConcurrentHashMap.newKeySet();

  @Option(
      names = "--output",
      required = true,
      paramLabel = "OUTPUT",
      converter = Converter.class,
      description =
          "A file, - for standard output, udp://HOST:PORT, rtp://HOST:PORT,"
              + " http://HOST:PORT/PATH, or web://HOST:PORT for a player page and HLS. Several may be given.")
  private List<Endpoint> endpoints = new ArrayList<>();

  @Option(names = "--overwrite", description = "Replace the output file if it exists.")
  private boolean overwrite;

  @Option(
      names = "--reopen-output",
      description = "When the reader of a named pipe goes, wait for the next; do not exit.")
  private boolean reopen;

  @Option(
      names = "--allow-origin",
      paramLabel = "ORIGIN",
      converter = OriginConverter.class,
      description =
          "A site, like https://tv.example.org, whose pages may play the http:// and web://"
              + " outputs (CORS), or * for all. Several may be given.")
  private List<String> origins = new ArrayList<>();

  @Option(
      names = "--output-interface",
      paramLabel = "NAME",
      description = "The interface of a multicast output. Default: as --interface.")
  private @Nullable String interfaceName;

  public OutputSettings settings(WebChannel.Label label) {
    return new OutputSettings(
            List.copyOf(endpoints), overwrite, reopen, interfaceName, origins(), label)
        .continuing(WRITTEN);
  }

  public AllowedOrigins origins() {
    return new AllowedOrigins(Set.copyOf(origins));
  }

  /**
   * Returns the one web site that all streams are served at.
   *
   * @param sealed whether they need a key, so that other hosts get them only if the user says so
   */
  public Endpoint.Web siteForAll(boolean sealed) {
    if (endpoints.isEmpty()) {
      return new Endpoint.Web(
          sealed
              ? new InetSocketAddress(Addresses.LOOPBACK, DEFAULT_WEB_PORT)
              : Values.address(":" + DEFAULT_WEB_PORT),
          "");
    }
    if (endpoints.size() == 1
        && endpoints.get(0) instanceof Endpoint.Web web
        && web.folder().isEmpty()) {
      return web;
    }
    throw Failure.usage(
        "--output must be one web://HOST:PORT with --all, which gives each stream a folder there;"
            + " --record FILE.mp4 writes each to a file");
  }

  static final class Converter implements ITypeConverter<Endpoint> {
    @Override
    public Endpoint convert(String text) {
      return EndpointParser.output(text);
    }
  }
}
