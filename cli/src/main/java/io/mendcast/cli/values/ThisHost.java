package io.mendcast.cli.values;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.mendcast.text.Platform;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.TimeUnit;

/** This host's own name. Java tells it only after a look-up, which may take seconds or fail. */
public final class ThisHost {
  private static final Path LINUX_HOST_NAME = Path.of("/proc/sys/kernel/hostname");

  private ThisHost() {}

  /** Returns the name without its domain, if the system tells one. */
  public static Optional<String> name() {
    try {
      String name =
          Platform.current().family() == Platform.Family.WINDOWS
              ? Objects.toString(System.getenv("COMPUTERNAME"), "")
              : Files.isReadable(LINUX_HOST_NAME) ? Files.readString(LINUX_HOST_NAME) : ask();
      return Optional.of(name.strip().replaceFirst("\\..*", "")).filter(text -> !text.isEmpty());
    } catch (IOException e) {
      return Optional.empty();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return Optional.empty();
    }
  }

  /** Without options, the command looks nothing up. */
  private static String ask() throws IOException, InterruptedException {
    Process command = new ProcessBuilder("/bin/hostname").start();
    try {
      return command.waitFor(1, TimeUnit.SECONDS) && command.exitValue() == 0
          ? new String(command.getInputStream().readAllBytes(), UTF_8)
          : "";
    } finally {
      command.destroy();
    }
  }
}
