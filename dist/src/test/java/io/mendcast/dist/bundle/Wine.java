package io.mendcast.dist.bundle;

import io.mendcast.testkit.Needs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** A new Windows 10 with no Java, on a host of a {@link LossyLink}. */
final class Wine {
  private final LossyLink.Host host;
  private final Path prefix;
  private final Job server;

  /** Begins to set it up. Wine's sockets belong to its server, so that too must run on the host. */
  Wine(LossyLink.Host host, Path folder) throws IOException {
    List.of("wine", "wineserver").forEach(Needs::program);
    this.host = host;
    prefix = Files.createDirectory(folder.resolve("wine"));
    // cat ends when its input is closed, as it is if this JVM dies.
    String script =
        """
        trap 'wineserver --kill; wineserver --wait' EXIT
        trap exit HUP INT TERM
        wineserver --persistent
        wine wineboot --init
        wine winecfg -v win10
        echo 'ready: ' >&2
        cat
        """;
    server = host.start(environment(), "sh", "-ec", script);
  }

  void awaitReady() throws IOException, InterruptedException {
    server.awaitReady();
  }

  /** Returns the words that clear the environment, and so leave no trace of Linux's Java. */
  List<?> environment() {
    return List.of(
        List.of("env", "-i", "PATH=" + System.getenv("PATH"), "LC_ALL=C.UTF-8"),
        List.of("HOME=" + prefix, "WINEPREFIX=" + prefix, "WINEARCH=win64", "WINEDEBUG=-all"),
        "WINEDLLOVERRIDES=mscoree,mshtml,winemenubuilder.exe=");
  }

  List<?> command(Object... words) {
    return List.of(environment(), "wine", List.of(words));
  }

  Job start(Object... words) throws IOException {
    return host.start(command(words));
  }

  /** Returns where a path of drive C: lies. */
  Path driveC(String path) {
    return prefix.resolve("drive_c").resolve(path);
  }

  Path localAppData() {
    return driveC("users/" + System.getProperty("user.name") + "/AppData/Local");
  }

  void await(String what, Job.Condition condition) throws IOException, InterruptedException {
    server.await(what, condition);
  }

  void stop() throws IOException, InterruptedException {
    server.process().getOutputStream().close();
    server.exitCode();
  }
}
