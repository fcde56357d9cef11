package io.mendcast.benchmarks.names;

import io.mendcast.benchmarks.lab.Lan;
import io.mendcast.discovery.Search;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;

/** A process in which many wait for a name, each with sockets of its own, as receivers do. */
final class WaitingCrowd {
  static final String WAITING = "waiting";
  static final String FOUND = "found at ";

  private WaitingCrowd() {}

  static List<String> command(String name, int size) {
    return List.of(
        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
        "-XX:TieredStopAtLevel=1",
        "-Xmx64m",
        "-cp",
        System.getProperty("java.class.path"),
        WaitingCrowd.class.getName(),
        name,
        Integer.toString(size));
  }

  /** Takes the name, and how many wait for it. Each prints when it has found it. */
  public static void main(String[] args) {
    for (int i = 0; i < Integer.parseInt(args[1]); i++) {
      new Thread(() -> await(args[0])).start();
    }
  }

  private static void await(String name) {
    try (Search search = Search.on(Lan.INTERFACE)) {
      System.out.println(WAITING);
      if (!search.find(name, Duration.ofMinutes(5)).isEmpty()) {
        System.out.println(FOUND + System.currentTimeMillis());
      }
    } catch (IOException | InterruptedException e) {
      System.out.println(e.getMessage());
    }
  }
}
