package io.mendcast.cli.terminal;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/** Turns Ctrl-C and SIGTERM into an orderly end of the command, with its own exit code. */
public final class StopSignal implements AutoCloseable {
  /** Longer than the longest latency, for which a sender stays to repair. */
  private static final int PATIENCE_SECONDS = 45;

  private static final CompletableFuture<Integer> EXIT_CODE = new CompletableFuture<>();

  private final Thread hook;

  /** Until it is closed, a signal runs {@code stop}, which must make the command return. */
  public StopSignal(Runnable stop) {
    hook =
        new Thread(
            () -> {
              stop.run();
              Runtime.getRuntime()
                  .halt(EXIT_CODE.completeOnTimeout(1, PATIENCE_SECONDS, TimeUnit.SECONDS).join());
            },
            "stop");
    Runtime.getRuntime().addShutdownHook(hook);
  }

  /** Ends the process. After a signal {@code System.exit} blocks, and the hook does it. */
  public static void exit(int exitCode) {
    EXIT_CODE.complete(exitCode);
    System.exit(exitCode);
  }

  @Override
  public void close() {
    try {
      Runtime.getRuntime().removeShutdownHook(hook);
    } catch (IllegalStateException alreadyShuttingDown) {
      // The hook is running, and waits for the exit code.
    }
  }
}
