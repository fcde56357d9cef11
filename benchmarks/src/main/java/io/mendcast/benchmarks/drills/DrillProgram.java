package io.mendcast.benchmarks.drills;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Runs one of the drills' own classes as a process, so that it can be on another host. */
final class DrillProgram {
  private DrillProgram() {}

  static List<String> command(Class<?> main, String... arguments) {
    String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
    List<String> command = new ArrayList<>(List.of(java, "-XX:TieredStopAtLevel=1", "-Xmx32m"));
    command.addAll(List.of("-cp", System.getProperty("java.class.path"), main.getName()));
    command.addAll(List.of(arguments));
    return command;
  }
}
