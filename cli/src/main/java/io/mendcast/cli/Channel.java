package io.mendcast.cli;

import com.google.common.io.Closer;
import io.mendcast.sender.view.SenderView;
import io.mendcast.transport.Driver;
import io.mendcast.transport.Network;
import java.io.IOException;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * One stream in one role, on threads and sockets of its own, so that it fails alone. A subclass
 * says how it runs; any thread may start it, ask it and stop it.
 */
@SuppressWarnings("FutureReturnValueIgnored") // Its callbacks only hand work to a driver.
abstract class Channel implements AutoCloseable {
  enum State {
    STARTING,
    RUNNING,
    ENDED,
    FAILED
  }

  /** How often an interface went down or changed its address. */
  record LinkStats(long linkFaults) {}

  private final String name;
  private volatile LongSupplier linkFaults = () -> 0;
  private final CompletableFuture<Driver> running = new CompletableFuture<>();
  private final CompletableFuture<Void> stopping = new CompletableFuture<>();
  private final CompletableFuture<Optional<Throwable>> ended = new CompletableFuture<>();

  /** The name is empty unless a {@code [[channel]]} gave it one. */
  Channel(String name) {
    this.name = name;
  }

  /**
   * Opens what the role needs, calls {@link #ready}, and returns when the stream has ended.
   *
   * @param closer closes what is registered with it, last first, and then the network
   */
  abstract void run(Network network, Closer closer) throws IOException, InterruptedException;

  /** Returns the totals so far, or nothing if the engine has not started. */
  abstract Optional<? extends Record> stats();

  /** Logs and writes the totals, once all is closed. */
  abstract void report() throws IOException;

  /** Takes over the {@link Live} options of newer settings for the same role. */
  void reconfigure(ChannelCommand newer) {}

  final String name() {
    return name;
  }

  /** Returns at once. What goes wrong, from opening on, ends up in {@link #failure}. */
  final void start() {
    WarmUp.start();
    Thread thread = new Thread(this::live, "channel");
    thread.setDaemon(true);
    thread.start();
  }

  /** Asks for an orderly end, and returns at once. */
  final void stop() {
    stopping.complete(null);
  }

  /** Stops a channel that has been started, and waits until all is written and closed. */
  @Override
  public final void close() {
    stop();
    ended.join();
  }

  /** Returns a future that completes at the end, with the failure if there was one. */
  final CompletableFuture<Optional<Throwable>> ended() {
    return ended.copy();
  }

  final Optional<Throwable> failure() {
    return ended.getNow(Optional.empty());
  }

  final State state() {
    if (ended.isDone()) {
      return failure().isPresent() ? State.FAILED : State.ENDED;
    }
    return running.isDone() ? State.RUNNING : State.STARTING;
  }

  /**
   * Reads the engine on its own thread, also after the end. Before the start there is no answer.
   */
  final <T> Optional<T> ask(Supplier<T> question) {
    Driver driver = running.getNow(null);
    return driver == null ? Optional.empty() : Optional.of(driver.ask(question));
  }

  /** Changes the engine on its own thread, as soon as it runs. */
  final void tell(Runnable change) {
    running.thenAccept(driver -> driver.tell(change));
  }

  /** Marks the channel as running. From now on {@link #stop} runs {@code end}, which is quick. */
  final void ready(Driver driver, Runnable end) {
    running.complete(driver);
    stopping.thenRun(end);
  }

  /** Returns how a running sender's audience fares. */
  Optional<SenderView> view() {
    return Optional.empty();
  }

  final LinkStats linkStats() {
    return new LinkStats(linkFaults.getAsLong());
  }

  final boolean isStopping() {
    return stopping.isDone();
  }

  private void live() {
    Logging.nameChannel(name);
    Throwable failure = attempt(this::openAndRun);
    Throwable reporting = attempt(this::report);
    ended.complete(Optional.ofNullable(failure != null ? failure : reporting));
  }

  private void openAndRun() throws IOException, InterruptedException {
    try (Network network = Network.start();
        Closer closer = Closer.create()) {
      linkFaults = network::linkFaults;
      run(network, closer);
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
