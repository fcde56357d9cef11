package io.mendcast.runtime.channel;

import static com.google.common.base.Preconditions.checkState;

import com.google.common.io.Closer;
import io.mendcast.sender.view.SenderView;
import io.mendcast.transport.driver.Driver;
import io.mendcast.transport.socket.NetworkThread;
import io.mendcast.transport.socket.NotReadyException;
import java.io.Closeable;
import java.io.IOException;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/**
 * One stream in one role: its sockets, its engine, and the driver between them. A subclass says how
 * they are wired. Once it is open, any thread may ask it, finish it and close it.
 */
@SuppressWarnings("FutureReturnValueIgnored") // Its callbacks only hand work to a driver.
public abstract class Channel implements Closeable {
  private final String role;
  private final Closer closer = Closer.create();
  private final CompletableFuture<Driver> opened = new CompletableFuture<>();
  private CompletableFuture<Driver> told = opened;

  /** The role is the name of its command. */
  protected Channel(String role) {
    this.role = role;
  }

  /**
   * Fails if the host plainly lacks what the role needs: first for what waiting cannot mend, such
   * as a file, and then for the network. It opens nothing, so trying it often is cheap and
   * harmless.
   */
  protected void checkHost() throws IOException {}

  /**
   * Opens what the role needs, starts its engine, and returns the engine's driver.
   *
   * @param closer closes what is registered with it, last first
   */
  protected abstract Driver wire(NetworkThread network, Closer closer)
      throws IOException, InterruptedException;

  /** Logs that the channel is ready, and returns at its end. */
  protected abstract void superviseToEnd() throws IOException, InterruptedException;

  /** Logs a summary of the run, once the channel has been open and is closed. */
  protected abstract void logTotals();

  /** Asks an open channel for an orderly end, and returns at once. */
  public abstract void finish();

  /** Returns the totals so far, also after the close, or nothing if it has not been open. */
  public abstract Optional<ChannelTotals> totals();

  /** Returns what comes in, or nothing if it has not been open. */
  public abstract Optional<Intake> intake();

  /** Returns how the receivers fare, if this is a sender that has been open. */
  public Optional<SenderView> view() {
    return Optional.empty();
  }

  /** Returns {@code send}, {@code receive} or {@code proxy}. */
  public final String role() {
    return role;
  }

  /**
   * Fails for what would keep the channel from opening and waiting cannot mend. It opens nothing.
   */
  public final void check() throws IOException {
    try {
      checkHost();
    } catch (NotReadyException forNow) {
      // A channel waits for that.
    }
  }

  /**
   * Opens the channel on a network thread of its own, so that it fails alone. If that fails,
   * nothing stays open, and it may be tried again.
   */
  public final void open() throws IOException, InterruptedException {
    checkHost();
    NetworkThread network = NetworkThread.start();
    closer.register(network::close);
    openOn(network);
    network.warnOfLinks();
  }

  /** Opens the channel on a thread that it shares. Its sockets stay open until that is closed. */
  public final void openOn(NetworkThread network) throws IOException, InterruptedException {
    try {
      opened.complete(wire(network, closer));
    } catch (IOException | InterruptedException | RuntimeException | Error e) {
      try (closer) {
        throw e;
      }
    }
  }

  /**
   * Waits until the stream of an open channel has ended, and returns false if the time ran out
   * first.
   *
   * @throws IOException if an output has failed
   */
  public final boolean awaitEnd(Duration timeout) throws IOException, InterruptedException {
    return driver().await(timeout);
  }

  /** Waits until the stream of an open channel has ended. */
  protected final void awaitEnd() throws IOException, InterruptedException {
    awaitEnd(Duration.ofNanos(Long.MAX_VALUE));
  }

  /** Stops the engine at once, writes what waits for the outputs, and frees threads and sockets. */
  @Override
  public final synchronized void close() throws IOException {
    closer.close();
  }

  /** Returns the driver of a channel that has been opened. */
  public final Driver driver() {
    checkState(hasOpened(), "the channel has not been opened");
    return opened.join();
  }

  final boolean hasOpened() {
    return opened.isDone();
  }

  /**
   * Reads the engine on its own thread, also after the end. Before the start there is no answer.
   */
  public final <T> Optional<T> ask(Supplier<T> question) {
    return hasOpened() ? Optional.of(driver().ask(question)) : Optional.empty();
  }

  /** Changes the engine on its own thread, as soon as it runs, and in the order of the calls. */
  final void tell(Runnable change) {
    synchronized (opened) {
      told =
          told.thenApply(
              driver -> {
                driver.tell(change);
                return driver;
              });
    }
  }
}
