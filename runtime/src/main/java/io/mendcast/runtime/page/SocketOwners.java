package io.mendcast.runtime.page;

import com.google.common.base.Splitter;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/**
 * Which user has each TCP socket of this host, by the tables of Linux. There, every user can read
 * the arguments of the command that opens a browser, so the secret in a page's address is not
 * enough.
 */
final class SocketOwners {
  private static final List<Path> TABLES =
      List.of(Path.of("/proc/net/tcp"), Path.of("/proc/net/tcp6"));

  private static final Splitter COLUMNS = Splitter.on(' ').omitEmptyStrings();
  private static final int LOCAL = 1;
  private static final int REMOTE = 2;
  private static final int STATE = 3;
  private static final int USER = 7;

  private static final String ESTABLISHED = "01";
  private static final String LISTENING = "0A";
  private static final String IPV4_MAPPED = "0000000000000000FFFF0000";
  private static final String ROOT = "0";

  private final List<List<String>> rows;

  SocketOwners(List<String> lines) {
    rows = lines.stream().map(COLUMNS::splitToList).filter(row -> row.size() > USER).toList();
  }

  /** Reads the tables as they are now. A system that has none knows of no socket. */
  static SocketOwners read() {
    List<String> lines = new ArrayList<>();
    for (Path table : TABLES) {
      try {
        lines.addAll(Files.readAllLines(table));
      } catch (IOException none) {
        // This is another system, or it has no IPv6.
      }
    }
    return new SocketOwners(lines);
  }

  /**
   * Tells whether a connection to a port of this process may be from a user other than its own and
   * root. It is false where the system does not tell.
   */
  boolean isFromOtherUser(int clientPort, int serverPort) {
    // The server's end is matched whole, so that no socket on another address passes for it.
    List<String> server =
        rows.stream()
            .filter(row -> row.get(STATE).equals(LISTENING) && isLoopback(row, LOCAL, serverPort))
            .findFirst()
            .orElse(null);
    if (server == null) {
      return false;
    }
    // A socket that is closing is listed as root's, whoever had it.
    String from = ":%04X".formatted(clientPort);
    List<String> users =
        rows.stream()
            .filter(row -> row.get(LOCAL).endsWith(from))
            .filter(row -> isLoopback(row, REMOTE, serverPort))
            .map(row -> row.get(STATE).equals(ESTABLISHED) ? row.get(USER) : "")
            .toList();
    return users.isEmpty() || !List.of(ROOT, server.get(USER)).containsAll(users);
  }

  /** The tables have 127.0.0.1, also within an IPv6 address, in little-endian words. */
  private static boolean isLoopback(List<String> row, int column, int port) {
    String socket = "0100007F:%04X".formatted(port);
    return row.get(column).equals(socket) || row.get(column).equals(IPV4_MAPPED + socket);
  }
}
