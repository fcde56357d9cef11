package io.mendcast.benchmarks.drills;

import com.google.common.util.concurrent.Uninterruptibles;
import io.mendcast.benchmarks.lab.Host;
import io.mendcast.benchmarks.lab.VirtualScreen;
import java.io.IOException;
import java.nio.IntBuffer;
import java.time.Duration;
import java.util.Random;
import java.util.stream.IntStream;

/**
 * A virtual screen like a slide with a moving inset, whose top shows the wall clock as black and
 * white squares. They are a Gray code, so a picture that is taken while they change is still right.
 */
final class ClockScreen implements AutoCloseable {
  /** Of the clock, in milliseconds. They span the screen's width. */
  static final int BITS = 20;

  private static final int WIDTH = 1280;
  private static final int HEIGHT = 720;
  private static final int SQUARE = WIDTH / BITS;
  private static final int INSET_WIDTH = 320;
  private static final int INSET_HEIGHT = 180;
  private static final int WHITE = 0xFFFFFFFF;
  private static final Duration TICK = Duration.ofMillis(4);

  private final IntBuffer pixels;
  private volatile boolean closed;

  private ClockScreen(IntBuffer pixels) {
    this.pixels = pixels;
  }

  /** Starts Xvfb on a host, and draws into the file that it keeps its picture in. */
  static ClockScreen start(Testbed testbed, Host host) throws IOException, InterruptedException {
    ClockScreen screen =
        new ClockScreen(VirtualScreen.start(host, testbed.file(""), WIDTH, HEIGHT));
    Thread painter = new Thread(screen::paint, "clock");
    painter.setDaemon(true);
    painter.start();
    return screen;
  }

  @Override
  public void close() {
    closed = true;
  }

  private void paint() {
    Random random = new Random(1);
    fill(0, SQUARE, WIDTH, HEIGHT - SQUARE, WHITE);
    for (int line = 2 * SQUARE; line < HEIGHT - SQUARE; line += 40) {
      for (int stroke = 0; stroke < 400; stroke++) {
        fill(SQUARE + random.nextInt(WIDTH - 2 * SQUARE), line + random.nextInt(12), 2, 8, 0);
      }
    }
    int[] row = random.ints(INSET_WIDTH / 4).flatMap(c -> IntStream.of(c, c, c, c)).toArray();
    long shown = 0;
    for (int tick = 0; !closed; tick++) {
      long millis = System.currentTimeMillis() % (1 << BITS);
      long code = millis ^ (millis >> 1);
      for (int bit = 0; bit < BITS; bit++) {
        if (((code ^ shown) >> bit & 1) != 0) {
          fill(bit * SQUARE, 0, SQUARE, SQUARE, (code >> bit & 1) != 0 ? WHITE : 0);
        }
      }
      shown = code;
      if (tick % 8 == 0) {
        paintInset(row, tick / 8);
      }
      Uninterruptibles.sleepUninterruptibly(TICK);
    }
  }

  private void paintInset(int[] row, int step) {
    for (int y = 0; y < INSET_HEIGHT; y++) {
      int at = (HEIGHT - 1 - y) * WIDTH + WIDTH - INSET_WIDTH;
      int shift = (step * (1 + y / 20) + y) % INSET_WIDTH;
      pixels.put(at, row, shift, INSET_WIDTH - shift).put(at + INSET_WIDTH - shift, row, 0, shift);
    }
  }

  private void fill(int left, int top, int width, int height, int colour) {
    for (int y = top; y < top + height; y++) {
      for (int x = left; x < left + width; x++) {
        pixels.put(y * WIDTH + x, colour);
      }
    }
  }
}
