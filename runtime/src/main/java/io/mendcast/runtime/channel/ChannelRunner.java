package io.mendcast.runtime.channel;

import java.io.IOException;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Takes a channel through its life on a thread of its own: opens it, waits for its end, closes it
 * and reports its totals. Any thread may start it, ask it and stop it.
 */
@SuppressWarnings("FutureReturnValueIgnored") // Its callback only hands work to a driver.
public final class ChannelRunner {
  /** The threads that a channel starts inherit its name. */
  private static final ThreadLocal<String> CURRENT_NAME = new InheritableThreadLocal<>();

  /** Where a channel is in its life. */
  public enum State {
    STARTING,
    RUNNING,
    ENDED,
    FAILED
  }

  private final String name;
  private final Channel channel;
  private final TotalsSink totalsSink;
  private final CompletableFuture<Void> stopping = new CompletableFuture<>();
  private final CompletableFuture<Optional<Throwable>> ended = new CompletableFuture<>();

  /** The name is empty for the one stream of a process that has no named channels. */
  public ChannelRunner(String name, Channel channel, TotalsSink totalsSink) {
    this.name = name;
    this.channel = channel;
    this.totalsSink = totalsSink;
  }

  /** Returns the name of the channel that this thread works for, if any, for the log. */
  public static String nameOnThisThread() {
    return Objects.requireNonNullElse(CURRENT_NAME.get(), "");
  }

  public String name() {
    return name;
  }

  public Channel channel() {
    return channel;
  }

  /** Returns at once. What goes wrong, from opening on, ends up in {@link #failure}. */
  public void start() {
    Thread thread = new Thread(this::runAndReport, "channel");
    thread.setDaemon(true);
    thread.start();
  }

  /** Asks for an orderly end, also of a channel that is still opening, and returns at once. */
  public void stop() {
    stopping.complete(null);
  }

  /** Returns a future that completes at the end, with the failure if there was one. */
  public CompletableFuture<Optional<Throwable>> ended() {
    return ended.copy();
  }

  public Optional<Throwable> failure() {
    return ended.getNow(Optional.empty());
  }

  public State state() {
    if (ended.isDone()) {
      return failure().isPresent() ? State.FAILED : State.ENDED;
    }
    return channel.hasOpened() ? State.RUNNING : State.STARTING;
  }

  private void runAndReport() {
    CURRENT_NAME.set(name);
    Throwable failure = attempt(this::run);
    Throwable reporting = attempt(this::report);
    ended.complete(Optional.ofNullable(failure != null ? failure : reporting));
  }

  private void run() throws IOException, InterruptedException {
    totalsSink.check();
    channel.open();
    try (channel) {
      stopping.thenRun(channel::finish);
      channel.superviseToEnd();
    }
  }

  private void report() throws IOException {
    if (channel.hasOpened()) {
      channel.logTotals();
      totalsSink.write(channel.totals().orElseThrow());
    }
  }

  private static @Nullable Throwable attempt(Step step) {
    try {
      step.run();
      return null;
    } catch (IOException | InterruptedException | RuntimeException | Error e) {
      return e;
    }
  }

  private interface Step {
    void run() throws IOException, InterruptedException;
  }
}
