package io.mendcast.cli.terminal;

import com.google.common.net.InetAddresses;
import io.mendcast.discovery.FoundStream;
import io.mendcast.transport.socket.Addresses;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** Streams that were found, as a table. */
public final class StreamTable {
  private static final List<String> HEAD = List.of("name", "group", "key", "host", "interface");

  private StreamTable() {}

  /** Returns a heading, and a line for each stream. */
  public static List<String> lines(List<FoundStream> streams) {
    List<List<String>> rows = new ArrayList<>(List.of(HEAD));
    for (FoundStream stream : streams) {
      rows.add(
          List.of(
              stream.name().toString(),
              Addresses.format(stream.announcement().group()),
              stream.announcement().keyNeeded() ? "needed" : "none",
              InetAddresses.toAddrString(stream.host()),
              stream.interfaceName()));
    }
    StringBuilder format = new StringBuilder();
    IntStream.range(0, HEAD.size())
        .map(column -> rows.stream().mapToInt(row -> row.get(column).length()).max().orElseThrow())
        .forEach(width -> format.append("%-").append(width + 3).append('s'));
    return rows.stream().map(row -> format.toString().formatted(row.toArray()).strip()).toList();
  }
}
