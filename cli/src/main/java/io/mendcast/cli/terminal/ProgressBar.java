package io.mendcast.cli.terminal;

import io.mendcast.text.Platform;
import java.io.PrintWriter;
import java.util.function.DoubleConsumer;

/** A line that shows the share done, from any thread. It appears only on a terminal. */
public final class ProgressBar implements DoubleConsumer, AutoCloseable {
  private static final int WIDTH = 30;

  private final PrintWriter err;
  private final String label;
  private final long startNanos = System.nanoTime();
  private volatile boolean visible = Platform.current().terminal().isInteractive();
  private int percent = -1;
  private int length;

  public ProgressBar(PrintWriter err, String label) {
    this.err = err;
    this.label = label;
  }

  @Override
  public void accept(double share) {
    if (visible) {
      draw(Math.max(0, Math.min(1, share)));
    }
  }

  private synchronized void draw(double share) {
    if (!visible || (int) (100 * share) <= percent) {
      return;
    }
    percent = (int) (100 * share);
    double seconds = (System.nanoTime() - startNanos) / 1e9;
    int filled = percent * WIDTH / 100;
    String left = percent < 5 ? "" : ", " + Math.round(seconds * (1 - share) / share) + " s left";
    show(
        "%s [%s%s] %d%%%s"
            .formatted(label, "#".repeat(filled), ".".repeat(WIDTH - filled), percent, left));
  }

  private void show(String line) {
    err.print(line + " ".repeat(Math.max(0, length - line.length())) + "\r");
    err.flush();
    length = line.length();
  }

  @Override
  public synchronized void close() {
    if (visible) {
      show("");
      visible = false;
    }
  }
}
