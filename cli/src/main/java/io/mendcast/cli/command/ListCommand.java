package io.mendcast.cli.command;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.google.common.net.InetAddresses;
import io.mendcast.cli.terminal.StreamTable;
import io.mendcast.discovery.Announcement;
import io.mendcast.discovery.FoundStream;
import io.mendcast.discovery.Search;
import io.mendcast.transport.socket.Addresses;
import java.io.IOException;
import java.io.PrintWriter;
import java.net.InetAddress;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code mendcast list}. */
@Command(
    name = "list",
    description = "Show the streams that are announced on this network.",
    footer = {"%nExamples:", "  mendcast list", "  mendcast list --interface wlan0 --json"})
@SuppressWarnings("NullAway.Init") // picocli fills in the spec.
public final class ListCommand implements Callable<Integer> {
  /** Long enough for a sender that has just started, and is still claiming its name. */
  private static final Duration TIME = Duration.ofMillis(2500);

  @Spec private CommandSpec spec;
  @Mixin private final SearchOptions where = new SearchOptions();

  @Option(names = "--json", description = "Print JSON.")
  private boolean json;

  @Override
  public Integer call() throws IOException, InterruptedException {
    PrintWriter out = spec.commandLine().getOut();
    try (Search search = where.open()) {
      List<FoundStream> streams = search.all(TIME);
      if (json) {
        out.println(toJson(streams).toPrettyString());
      } else if (!streams.isEmpty()) {
        StreamTable.lines(streams).forEach(out::println);
      }
      out.flush();
      if (streams.isEmpty()) {
        spec.commandLine().getErr().println("mendcast: " + search.explainNothing(null));
      }
    }
    return ExitCode.OK;
  }

  private static ArrayNode toJson(List<FoundStream> streams) {
    ArrayNode all = JsonNodeFactory.instance.arrayNode();
    for (FoundStream stream : streams) {
      Announcement announced = stream.announcement();
      InetAddress source = announced.source();
      all.addObject()
          .put("name", stream.name().toString())
          .put("group", Addresses.format(announced.group()))
          .put("source", source == null ? null : InetAddresses.toAddrString(source))
          .put("key_needed", announced.keyNeeded())
          .put("host", InetAddresses.toAddrString(stream.host()))
          .put("interface", stream.interfaceName());
    }
    return all;
  }
}
