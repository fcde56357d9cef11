package io.mendcast.runtime.channel;

import java.io.IOException;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Takes a channel through its life on a thread of its own: opens it as soon as the network allows,
 * waits for its end, closes it and reports its totals. Any thread may start it, ask it and stop it.
 */
@SuppressWarnings("FutureReturnValueIgnored") // Its callback only hands work to a driver.
public final class ChannelRunner {
  /** The threads that a channel starts inherit its name. */
  private static final ThreadLocal<String> CURRENT_NAME = new InheritableThreadLocal<>();

  /** Where a channel is in its life. */
  public enum State {
    STARTING,
    RUNNING,
    /** It has no receiver until someone wants it, so no runner is ever in this state. */
    IDLE,
    ENDED,
    FAILED
  }

  /** A channel that is not open yet, and where its totals go. */
  public record Parts(Channel channel, TotalsSink totalsSink) {}

  private final String name;
  private final String role;
  private final NetworkWait.Attempt<Parts> maker;
  private final NetworkWait networkWait = new NetworkWait("");
  private final CompletableFuture<Parts> made = new CompletableFuture<>();
  private final CompletableFuture<Void> stopping = new CompletableFuture<>();
  private final CompletableFuture<Optional<Throwable>> ended = new CompletableFuture<>();

  /** The name is empty for the one stream of a process that has no named channels. */
  public ChannelRunner(String name, Channel channel, TotalsSink totalsSink) {
    this(name, channel.role(), () -> new Parts(channel, totalsSink));
  }

  /** Runs a channel that may have to wait for the network to be made, as for a host's name. */
  public ChannelRunner(String name, String role, NetworkWait.Attempt<Parts> maker) {
    this.name = name;
    this.role = role;
    this.maker = maker;
  }

  /** Returns the name of the channel that this thread works for, if any, for the log. */
  public static String nameOnThisThread() {
    return Objects.requireNonNullElse(CURRENT_NAME.get(), "");
  }

  /** Runs a job on this thread, whose lines in the log then bear the channel's name. */
  public void logAs(Runnable job) {
    String before = CURRENT_NAME.get();
    CURRENT_NAME.set(name);
    try {
      job.run();
    } finally {
      CURRENT_NAME.set(before);
    }
  }

  public String name() {
    return name;
  }

  /** Returns {@code send}, {@code receive} or {@code proxy}. */
  public String role() {
    return role;
  }

  /** Returns the channel, once it has been made. */
  public Optional<Channel> channel() {
    return made.isDone() ? Optional.of(made.join().channel()) : Optional.empty();
  }

  /** Acts on the channel now, or as soon as it has been made. */
  public void withChannel(Consumer<Channel> action) {
    made.thenAccept(parts -> action.accept(parts.channel()));
  }

  /** Returns what the network lacks, while the channel cannot start for it. */
  public Optional<String> awaited() {
    return networkWait.awaited();
  }

  /** Returns at once. What goes wrong, from opening on, ends up in {@link #failure}. */
  public void start() {
    Thread thread = new Thread(this::runAndReport, "channel");
    thread.setDaemon(true);
    thread.start();
  }

  /** Asks for an orderly end, also of a channel that is still opening, and returns at once. */
  public void stop() {
    networkWait.stop();
    stopping.complete(null);
  }

  /** Tells whether it has been asked to end. */
  public boolean isStopping() {
    return stopping.isDone();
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
    return hasOpened() ? State.RUNNING : State.STARTING;
  }

  private void runAndReport() {
    CURRENT_NAME.set(name);
    Throwable failure = attempt(this::run);
    Throwable reporting = attempt(this::report);
    ended.complete(Optional.ofNullable(failure != null ? failure : reporting));
  }

  private boolean hasOpened() {
    return channel().filter(Channel::hasOpened).isPresent();
  }

  private void run() throws IOException, InterruptedException {
    if (networkWait.retry(this::open).isEmpty()) {
      return;
    }
    try (Channel channel = made.join().channel()) {
      stopping.thenRun(channel::finish);
      channel.superviseToEnd();
    }
  }

  private Channel open() throws IOException, InterruptedException {
    if (!made.isDone()) {
      Parts parts = maker.run();
      parts.totalsSink().check();
      made.complete(parts);
    }
    Channel channel = made.join().channel();
    channel.open();
    return channel;
  }

  private void report() throws IOException {
    if (hasOpened()) {
      Parts parts = made.join();
      parts.channel().logTotals();
      parts.totalsSink().write(parts.channel().totals().orElseThrow());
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
