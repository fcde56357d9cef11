package io.mendcast.cli.terminal;

import com.google.common.util.concurrent.Uninterruptibles;
import java.lang.invoke.MethodHandleProxies;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Turns Ctrl-C and SIGTERM into an orderly end of the command, with its own exit code. An end that
 * takes long says so, and a second signal cuts it short.
 */
public final class StopSignal implements AutoCloseable {
  /** {@code timeout} and the like signal a process and its group, which is still one request. */
  private static final Duration ONE_REQUEST = Duration.ofMillis(300);

  /** Most ends take less, and need no words. */
  private static final Duration QUIET = Duration.ofSeconds(2);

  /** Longer than the longest latency, for which a sender stays to repair. */
  private static final Duration PATIENCE = Duration.ofSeconds(45);

  private static final CountDownLatch ENDED = new CountDownLatch(1);
  private static volatile int exitCode = 1;

  private final Thread hook;

  /** Until it is closed, a signal runs {@code stop}, which must make the command return. */
  public StopSignal(Runnable stop) {
    hook =
        new Thread(
            () -> {
              stop.run();
              awaitEnd();
              Runtime.getRuntime().halt(exitCode);
            },
            "stop");
    Runtime.getRuntime().addShutdownHook(hook);
  }

  /** Ends the process. After a signal {@code System.exit} blocks, and the hook does it. */
  public static void exit(int code) {
    exitCode = code;
    ENDED.countDown();
    System.exit(code);
  }

  @Override
  public void close() {
    try {
      Runtime.getRuntime().removeShutdownHook(hook);
    } catch (IllegalStateException alreadyShuttingDown) {
      // The hook is running, and waits for the exit code.
    }
  }

  private static void awaitEnd() {
    if (endsWithin(ONE_REQUEST)) {
      return;
    }
    onNextSignal(() -> giveUp("a second signal came"));
    if (endsWithin(QUIET)) {
      return;
    }
    log()
        .info(
            "stopping: what is queued is still being sent, repaired or written, for at most {} s;"
                + " Ctrl-C or SIGTERM again stops at once",
            PATIENCE.toSeconds());
    if (!endsWithin(PATIENCE.minus(QUIET))) {
      giveUp(PATIENCE.toSeconds() + " s have passed");
    }
  }

  private static boolean endsWithin(Duration time) {
    return Uninterruptibles.awaitUninterruptibly(ENDED, time);
  }

  private static void giveUp(String why) {
    log().warn("stopping at once, since {}; what was still queued is lost", why);
    ENDED.countDown();
  }

  /**
   * Java's own handler would only wait for the hook. The one way past it is sun.misc.Signal, which
   * the JDK supports (JEP 260) but the compiler warns of.
   */
  private static void onNextSignal(Runnable action) {
    try {
      Class<?> signal = Class.forName("sun.misc.Signal");
      Class<?> handler = Class.forName("sun.misc.SignalHandler");
      Object running =
          MethodHandleProxies.asInterfaceInstance(
              handler,
              MethodHandles.dropArguments(
                  MethodHandles.publicLookup()
                      .findVirtual(Runnable.class, "run", MethodType.methodType(void.class))
                      .bindTo(action),
                  0,
                  signal));
      for (String name : List.of("INT", "TERM")) {
        signal
            .getMethod("handle", signal, handler)
            .invoke(null, signal.getConstructor(String.class).newInstance(name), running);
      }
    } catch (ReflectiveOperationException e) {
      log().debug("a second signal will do nothing", e);
    }
  }

  /** Every command ends through this class, and most never start the log. */
  private static Logger log() {
    return LoggerFactory.getLogger(StopSignal.class);
  }
}
