package io.mendcast.testkit;

import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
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
  /** The marked classes and methods that have begun and not yet ended. */
  private static final Set<String> RUNNING = ConcurrentHashMap.newKeySet();

  static boolean isRunning() {
    return !RUNNING.isEmpty();
  }

  @Override
  public void beforeAll(ExtensionContext context) {
    RUNNING.add(context.getUniqueId());
  }

  @Override
  public void beforeEach(ExtensionContext context) {
    RUNNING.add(context.getUniqueId());
  }

  @Override
  public void afterEach(ExtensionContext context) {
    RUNNING.remove(context.getUniqueId());
  }

  @Override
  public void afterAll(ExtensionContext context) {
    RUNNING.remove(context.getUniqueId());
  }
}
