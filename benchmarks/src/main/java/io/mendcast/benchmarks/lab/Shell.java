package io.mendcast.benchmarks.lab;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;

/** Runs the programs that prepare a run, outside the lab's hosts. */
public final class Shell {
  private Shell() {}

  /** Runs a command, and gives the advice if it is missing or fails. */
  public static void run(List<String> command, String advice) throws IOException {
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

  /**
   * Returns a checkout's launcher, once it has built its jar. It cannot do so later, since the
   * lab's hosts reach no Maven repository.
   */
  public static Path builtLauncher(Path checkout) throws IOException {
    return build(checkout.resolve("mendcast"));
  }

  /** Runs a launcher once, which builds it if it is a checkout's. */
  public static Path build(Path launcher) throws IOException {
    run(List.of(launcher.toString(), "--version"), "run " + launcher + " --version to see why");
    return launcher;
  }
}
