package io.mendcast.lab;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.io.MoreFiles;
import com.google.common.io.RecursiveDeleteOption;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Builds the programs in {@code benchmarks/native} into a scratch folder, and checks for tools. */
record Workshop(Path checkout, Path folder) implements Closeable {
  static Workshop open(Path checkout) throws IOException {
    return new Workshop(checkout, Files.createTempDirectory("mendcast-peers"));
  }

  /** Returns where {@link #compile} puts a program. */
  String program(String name) {
    return folder.resolve(name).toString();
  }

  void compile(String name, String packages, String... libraries) throws IOException {
    Path source = checkout.resolve("benchmarks/native/" + name + ".cc");
    List<String> command =
        new ArrayList<>(List.of("c++", "-std=c++17", "-O1", "-o", program(name), "" + source));
    command.addAll(List.of(libraries));
    run(command, "install " + packages);
  }

  /** Runs a command, and gives the advice if it is missing or fails. */
  static void run(List<String> command, String advice) throws IOException {
    Process process;
    try {
      process = new ProcessBuilder(command).redirectErrorStream(true).start();
    } catch (IOException e) {
      throw new IOException("cannot run " + command.get(0) + "; " + advice, e);
    }
    String said = new String(process.getInputStream().readAllBytes(), UTF_8);
    if (process.onExit().join().exitValue() != 0) {
      throw new IOException(
          "%s failed (%s); %s"
              .formatted(command.get(0), said.lines().findFirst().orElse(""), advice));
    }
  }

  @Override
  public void close() throws IOException {
    MoreFiles.deleteRecursively(folder, RecursiveDeleteOption.ALLOW_INSECURE);
  }
}
