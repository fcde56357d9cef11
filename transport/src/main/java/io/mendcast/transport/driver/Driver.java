package io.mendcast.transport.driver;

import io.mendcast.protocol.engine.Datagram;
import io.mendcast.protocol.engine.Engine;
import io.mendcast.protocol.engine.Router;
import io.mendcast.transport.socket.SystemClock;
import io.mendcast.transport.socket.UdpSocket;
import io.netty.channel.EventLoop;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Future;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Runs an engine on the thread of its sockets: hands it what arrives, sends what it answers, and
 * wakes it when it asks. The public methods are for other threads.
 */
public abstract sealed class Driver implements AutoCloseable
    permits SenderDriver, ReceiverDriver, ProxyDriver {
  /** Moving the timer costs less than a needless wake-up, but too much to do for every packet. */
  private static final long EARLY_ENOUGH_NANOS = 1_000_000;

  private final Engine engine;
  private final Router router;
  private final UdpSocket socket;
  private final Router.Exit exit = this::sendBy;
  private final EventLoop thread;
  private final CountDownLatch running = new CountDownLatch(1);
  private final AtomicReference<@Nullable Throwable> failure = new AtomicReference<>();
  private final Runnable onWake = this::onWake;
  private final Step afterDatagrams = this::afterDatagrams;
  private final Step sendAndSchedule = this::sendAndSchedule;
  private final Runnable takeTurn = this::takeTurn;
  private final Queue<Step> waitingSteps = new ArrayDeque<>();
  private @Nullable UdpSocket[] paths = {};
  private @Nullable Future<?> wake;
  private long wakeNanos = Engine.NEVER;

  /** The engine's datagrams leave by {@code socket}, unless the router gives them a path. */
  Driver(Engine engine, Router router, UdpSocket socket) {
    this.engine = engine;
    this.router = router;
    this.socket = socket;
    this.thread = socket.thread();
  }

  /**
   * Waits for the end of the run, and returns false if the time ran out first.
   *
   * @throws IOException if an input or an output ended the run
   */
  public final boolean await(Duration timeout) throws IOException, InterruptedException {
    if (!running.await(timeout.toNanos(), TimeUnit.NANOSECONDS)) {
      return false;
    }
    Throwable cause = failure.get();
    if (cause instanceof IOException e) {
      throw e;
    }
    if (cause != null) {
      throw new IllegalStateException("the engine failed", cause);
    }
    return true;
  }

  /** Reads the engine between two of its steps, or after its last, and returns the answer. */
  public final <T> T ask(Supplier<T> question) {
    if (thread.inEventLoop()) {
      return question.get();
    }
    try {
      return CompletableFuture.supplyAsync(question, thread).join();
    } catch (RejectedExecutionException networkClosed) {
      return question.get();
    }
  }

  /** Changes the engine between two of its steps, without waiting for that. */
  public final void tell(Runnable change) {
    submit(change::run);
  }

  /** From now on, sends by this socket what the router gives to the path, and hears it too. */
  public final void addPath(int path, UdpSocket pathSocket) {
    addExit(path, pathSocket);
    hearUnicast(pathSocket, path);
  }

  /** Ends the run at once. */
  public final void stop() {
    running.countDown();
  }

  /**
   * Ends the run, and waits for the call in progress. After this, the engine may be read. One that
   * has not failed says goodbye.
   */
  @Override
  public final void close() {
    stop();
    if (!thread.isShuttingDown()) {
      thread.submit(this::sayGoodbye).awaitUninterruptibly();
    }
  }

  /** Does what the role adds after each step: puts the stream out, or sees that it has ended. */
  abstract void afterStep() throws IOException;

  final void sayGoodbye() {
    Throwable cause = failure.get();
    if (cause == null || cause instanceof PlayoutSink.ReaderGone) {
      engine.handleStop();
      send();
    }
  }

  final void fail(Throwable cause) {
    failure.compareAndSet(null, cause);
    stop();
  }

  final boolean isStopped() {
    return running.getCount() == 0;
  }

  /** Starts the engine's clock, and feeds it all that arrives on its socket. */
  final void start() {
    hearUnicast(socket, Router.SYSTEM_ROUTE);
    submit(this::handleWake);
  }

  final void addExit(int path, UdpSocket pathSocket) {
    execute(
        () -> {
          paths = Arrays.copyOf(paths, Math.max(paths.length, path + 1));
          paths[path] = pathSocket;
        });
  }

  final void hearGroup(UdpSocket group, int path) {
    hear(group, (bytes, from, nowNanos) -> router.handleGroup(bytes, from, path, nowNanos));
  }

  private void hearUnicast(UdpSocket own, int path) {
    hear(own, (bytes, from, nowNanos) -> router.handleUnicast(bytes, from, path, nowNanos));
  }

  final void hear(UdpSocket from, Handler handler) {
    from.listen((bytes, sender) -> handOver(handler, bytes, sender), this::endBatch);
  }

  /** Like {@link #guard}, without making an object for each datagram. */
  private void handOver(Handler handler, byte[] datagram, InetSocketAddress from) {
    if (isStopped()) {
      return;
    }
    try {
      handler.handle(datagram, from, SystemClock.nowNanos());
    } catch (RuntimeException | Error e) {
      fail(e);
    }
  }

  private void endBatch() {
    guard(afterDatagrams);
    drain();
  }

  /** Does what the role adds when it has been handed a batch of datagrams. */
  void afterDatagrams() {}

  /** Runs a call to the engine on the network's thread, unless the run is over. */
  final void submit(Step step) {
    execute(
        () -> {
          guard(step);
          drain();
        });
  }

  /**
   * Like {@link #submit}, for steps that may come faster than they are done. They keep their order,
   * and the thread reads its sockets and runs its timers between any two. Netty would otherwise do
   * neither for up to a second, while it still had tasks.
   */
  final void submitInTurn(Step step) {
    execute(
        () -> {
          waitingSteps.add(step);
          if (waitingSteps.size() == 1) {
            scheduleTurn();
          }
        });
  }

  @SuppressWarnings("FutureReturnValueIgnored") // A step's failure ends the run by itself.
  private void scheduleTurn() {
    thread.schedule(takeTurn, 0, TimeUnit.NANOSECONDS);
  }

  private void takeTurn() {
    guard(waitingSteps.remove());
    drain();
    if (!waitingSteps.isEmpty()) {
      scheduleTurn();
    }
  }

  private void execute(Runnable task) {
    try {
      thread.execute(task);
    } catch (RejectedExecutionException networkClosed) {
      stop();
    }
  }

  /** Netty would log a bug and carry on; an engine in an unknown state must stop instead. */
  final void guard(Step step) {
    if (isStopped()) {
      return;
    }
    try {
      step.run();
    } catch (IOException | RuntimeException | Error e) {
      fail(e);
    }
  }

  final void drain() {
    guard(sendAndSchedule);
  }

  private void sendAndSchedule() throws IOException {
    send();
    afterStep();
    scheduleWake(nextWakeNanos());
  }

  private void send() {
    for (Datagram next = engine.pollDatagram(); next != null; next = engine.pollDatagram()) {
      router.send(next, exit);
      engine.recycle(next.bytes());
    }
    socket.flush();
    for (UdpSocket path : paths) {
      if (path != null) {
        path.flush();
      }
    }
  }

  /** What is for a path that has no socket yet is lost. */
  private void sendBy(byte[] datagram, InetSocketAddress to, int path) {
    UdpSocket own = path >= 0 && path < paths.length ? paths[path] : null;
    if (own != null) {
      own.send(datagram, to);
    } else if (path == Router.SYSTEM_ROUTE) {
      socket.send(datagram, to);
    }
  }

  /**
   * A timer that is set a little too early is kept, since waking an engine early is harmless. A
   * wake-up that is already due still goes through the timer queue, so that datagrams are read
   * first.
   */
  private void scheduleWake(long dueNanos) {
    if (dueNanos >= wakeNanos && dueNanos - EARLY_ENOUGH_NANOS <= wakeNanos) {
      return;
    }
    if (wake != null) {
      wake.cancel(false);
    }
    wakeNanos = dueNanos;
    wake =
        dueNanos == Engine.NEVER
            ? null
            : thread.schedule(onWake, dueNanos - SystemClock.nowNanos(), TimeUnit.NANOSECONDS);
  }

  private void onWake() {
    wake = null;
    wakeNanos = Engine.NEVER;
    guard(this::handleWake);
    drain();
  }

  /** Returns when to call {@link #handleWake}. A role with timers of its own extends both. */
  long nextWakeNanos() {
    return engine.nextWakeNanos();
  }

  void handleWake() {
    engine.handleWake(SystemClock.nowNanos());
  }

  interface Handler {
    void handle(byte[] datagram, InetSocketAddress from, long nowNanos);
  }

  interface Step {
    void run() throws IOException;
  }
}
