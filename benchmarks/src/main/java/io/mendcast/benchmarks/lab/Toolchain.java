package io.mendcast.benchmarks.lab;

import com.google.common.io.MoreFiles;
import com.google.common.io.RecursiveDeleteOption;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/**
 * Builds the programs in {@code benchmarks/native} into a scratch folder, and knows which Mendcast
 * to run.
 */
public record Toolchain(Path checkout, Path launcher, Path folder) implements Closeable {
  public static Toolchain open(Path checkout) throws IOException {
    return open(checkout, checkout.resolve("mendcast"));
  }

  public static Toolchain open(Path checkout, Path launcher) throws IOException {
    return new Toolchain(
        checkout, launcher.toAbsolutePath(), Files.createTempDirectory("mendcast-native"));
  }

  /** Returns where {@link #compile} puts a program. */
  public String program(String name) {
    return folder.resolve(name).toString();
  }

  public void compile(String name, String packages, String... libraries) throws IOException {
    Path source = checkout.resolve("benchmarks/native/" + name + ".cc");
    List<String> command =
        new ArrayList<>(List.of("c++", "-std=c++17", "-O1", "-o", program(name), "" + source));
    command.addAll(List.of(libraries));
    Shell.run(command, "install " + packages);
  }

  @Override
  public void close() throws IOException {
    MoreFiles.deleteRecursively(folder, RecursiveDeleteOption.ALLOW_INSECURE);
  }
}
