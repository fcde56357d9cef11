package io.mendcast.dist.compatibility;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** A {@code mendcast.jar}, run in a scratch folder that has copies of a release's stored files. */
final class Program implements AutoCloseable {
  /** Short runs start sooner without the optimising compiler. Help is easier to read unwrapped. */
  private static final List<String> JVM_OPTIONS =
      List.of("-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-Dpicocli.usage.width=1000");

  final Path jar;
  final Path folder;
  private final List<Process> started = new ArrayList<>();

  Program(Path jar, Release release, Path folder) throws IOException {
    this.jar = jar.toAbsolutePath();
    this.folder = folder;
    try (Stream<Path> files = Files.list(release.stored())) {
      for (Path file : files.toList()) {
        Files.copy(file, folder.resolve(file.getFileName()));
      }
    }
  }

  /** Starts it with arguments that spaces separate. */
  Run start(String arguments) throws IOException {
    return start(arguments, Map.of());
  }

  Run start(String arguments, Map<String, String> variables) throws IOException {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(JVM_OPTIONS);
    command.addAll(List.of("-jar", jar.toString()));
    command.addAll(arguments.isEmpty() ? List.of() : List.of(arguments.split(" ")));
    Path out = folder.resolve(started.size() + ".out");
    Path log = folder.resolve(started.size() + ".log");
    ProcessBuilder builder = new ProcessBuilder(command).directory(folder.toFile());
    builder.environment().keySet().removeIf(name -> name.startsWith("MENDCAST_"));
    builder.environment().putAll(variables);
    Process process = builder.redirectOutput(out.toFile()).redirectError(log.toFile()).start();
    started.add(process);
    return new Run("mendcast " + arguments, process, out, log);
  }

  JsonNode json(String file) throws IOException {
    return new ObjectMapper().readTree(folder.resolve(file).toFile());
  }

  @Override
  public void close() {
    started.forEach(process -> process.destroyForcibly().onExit().join());
  }
}
