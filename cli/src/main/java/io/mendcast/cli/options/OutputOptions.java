package io.mendcast.cli.options;

import io.mendcast.cli.values.EndpointParser;
import io.mendcast.cli.values.OriginConverter;
import io.mendcast.runtime.output.OutputSettings;
import io.mendcast.transport.endpoint.Endpoint;
import io.mendcast.transport.http.AllowedOrigins;
import io.mendcast.web.WebChannel;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Option;

/** The settings of a receiver's outputs. */
final class OutputOptions {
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

  OutputSettings settings(WebChannel.Label label) {
    return new OutputSettings(
        List.copyOf(endpoints),
        overwrite,
        reopen,
        interfaceName,
        new AllowedOrigins(Set.copyOf(origins)),
        label);
  }

  static final class Converter implements ITypeConverter<Endpoint> {
    @Override
    public Endpoint convert(String text) {
      return EndpointParser.output(text);
    }
  }
}
