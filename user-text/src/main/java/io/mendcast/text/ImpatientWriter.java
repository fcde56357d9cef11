package io.mendcast.text;

import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/**
 * Writes to a console that may stand still, as Windows' does while text in it is selected. A thread
 * that logs a line would stand still too, and the stream with it.
 */
final class ImpatientWriter implements Consumer<String> {
  static final int MAX_WAITING = 1000;

  /** A write is waited for so long, so that the last lines are out when the process ends. */
  private static final long PATIENCE_NANOS = 100_000_000;

  private final Consumer<String> console;

  /** The first of them is being written. */
  private final Queue<String> waiting = new ArrayDeque<>();

  ImpatientWriter(Consumer<String> console) {
    this.console = console;
    Thread thread = new Thread(this::run, "console");
    thread.setDaemon(true);
    thread.start();
  }

  @Override
  public synchronized void accept(String text) {
    if (waiting.size() > MAX_WAITING) {
      return;
    }
    boolean stalled = !waiting.isEmpty();
    waiting.add(
        waiting.size() < MAX_WAITING
            ? text
            : "lines are missing here, since the console stood still" + System.lineSeparator());
    notifyAll();
    long endNanos = System.nanoTime() + (stalled ? 0 : PATIENCE_NANOS);
    try {
      while (!waiting.isEmpty() && endNanos - System.nanoTime() > 0) {
        TimeUnit.NANOSECONDS.timedWait(this, endNanos - System.nanoTime());
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private void run() {
    try {
      while (true) {
        console.accept(next());
        done();
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private synchronized String next() throws InterruptedException {
    while (waiting.isEmpty()) {
      wait();
    }
    return waiting.element();
  }

  private synchronized void done() {
    waiting.remove();
    notifyAll();
  }
}
