package io.mendcast.testkit;

import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.extension.AfterAllCallback;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.BeforeAllCallback;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/**
 * Knows whether the running test is marked {@link Slow}. A JVM runs one test at a time, but that
 * test may use several threads, so the answer is the same for all of them.
 */
final class SlowTier
    implements BeforeAllCallback, BeforeEachCallback, AfterEachCallback, AfterAllCallback {
  /** How many marked classes and methods have begun and not yet ended. */
  private static final AtomicInteger RUNNING = new AtomicInteger();

  static boolean isRunning() {
    return RUNNING.get() > 0;
  }

  @Override
  public void beforeAll(ExtensionContext context) {
    RUNNING.incrementAndGet();
  }

  @Override
  public void beforeEach(ExtensionContext context) {
    RUNNING.incrementAndGet();
  }

  @Override
  public void afterEach(ExtensionContext context) {
    RUNNING.decrementAndGet();
  }

  @Override
  public void afterAll(ExtensionContext context) {
    RUNNING.decrementAndGet();
  }
}
