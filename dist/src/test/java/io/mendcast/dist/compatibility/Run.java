package io.mendcast.dist.compatibility;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;

/** One process of a {@link Program}, with the files that take its output and its log. */
record Run(String command, Process process, Path out, Path log) {
  /** Only a failure waits this long, so it can be generous to a busy host. */
  private static final Duration TIMEOUT = Duration.ofMinutes(2);

  private static final long POLL_MILLIS = 100;

  /** Returns whether the condition came to hold before the process ended or the time ran out. */
  boolean await(Callable<Boolean> condition) throws Exception {
    long deadlineNanos = System.nanoTime() + TIMEOUT.toNanos();
    for (boolean ended = false; !condition.call(); ) {
      if (ended || System.nanoTime() - deadlineNanos > 0) {
        return false;
      }
      ended = process.waitFor(POLL_MILLIS, TimeUnit.MILLISECONDS);
    }
    return true;
  }

  /** Waits for the line of the log that scripts are told to wait for. */
  Run awaitReady() throws Exception {
    require(await(() -> Files.readString(log).contains("ready: ")), "did not log \"ready: \"");
    return this;
  }

  int exitCode() throws Exception {
    require(await(() -> !process.isAlive()), "did not end");
    return process.exitValue();
  }

  /** Sends SIGTERM, and returns the exit code. */
  int terminate() throws Exception {
    process.destroy();
    return exitCode();
  }

  /** Waits for success, and returns the standard output. */
  String output() throws Exception {
    require(exitCode() == 0, "failed");
    return Files.readString(out);
  }

  JsonNode json() throws Exception {
    return new ObjectMapper().readTree(output());
  }

  private void require(boolean holds, String otherwise) throws IOException {
    if (!holds) {
      throw new AssertionError("`%s` %s:%n%s".formatted(command, otherwise, Files.readString(log)));
    }
  }
}
