package io.mendcast.transport;

import java.time.Duration;
import org.slf4j.Logger;

/** A warning about a fault that strikes each packet, logged at most once a minute. */
final class RareWarning {
  private static final long QUIET_NANOS = Duration.ofMinutes(1).toNanos();

  private final Logger log;
  private long quietUntilNanos;

  RareWarning(Logger log) {
    this.log = log;
  }

  void log(String format, Object argument) {
    long nowNanos = Network.nowNanos();
    if (nowNanos >= quietUntilNanos) {
      quietUntilNanos = nowNanos + QUIET_NANOS;
      log.warn(format, argument);
    }
  }
}
