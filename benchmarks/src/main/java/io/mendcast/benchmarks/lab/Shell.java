package io.mendcast.benchmarks.lab;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** Runs the programs that prepare a run, outside the lab's hosts. */
public final class Shell {
  private static final String RELEASE_1 = "df1b2be";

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

  static Path build(Path launcher) throws IOException {
    run(List.of(launcher.toString(), "--version"), "run " + launcher + " --version to see why");
    return launcher;
  }

  /** Returns the launcher of release 1, built from the checkout's history unless it has been. */
  public static Path builtRelease(Path checkout) throws IOException {
    return builtLauncher(unpackRelease(checkout));
  }

  private static Path unpackRelease(Path checkout) throws IOException {
    Path releases = Files.createDirectories(checkout.resolve("benchmarks/target/releases"));
    Path sources = releases.resolve(RELEASE_1);
    if (!Files.exists(sources)) {
      // Unpacked under another name, so that an interrupted run leaves no half of a release.
      Path partial = Files.createTempDirectory(releases, "partial");
      Path archive = partial.resolve("sources.tar").toAbsolutePath();
      run(
          List.of("git", "-C", checkout.toString(), "archive", "--output=" + archive, RELEASE_1),
          "this needs git, and a clone whose history has commit " + RELEASE_1);
      run(List.of("tar", "-xf", archive.toString(), "-C", partial.toString()), "install tar");
      Files.delete(archive);
      Files.move(partial, sources);
    }
    return sources;
  }
}
