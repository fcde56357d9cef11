package io.mendcast.transport.socket;

import java.time.Duration;
import org.slf4j.Logger;

/** A warning about a fault that may recur with every packet, logged at most once a minute. */
public final class RareWarning {
  private static final long QUIET_NANOS = Duration.ofMinutes(1).toNanos();

  private final Logger log;
  private long quietUntilNanos;

  public RareWarning(Logger log) {
    this.log = log;
  }

  public void log(String format, Object argument) {
    long nowNanos = SystemClock.nowNanos();
    if (nowNanos >= quietUntilNanos) {
      quietUntilNanos = nowNanos + QUIET_NANOS;
      log.warn(format, argument);
    }
  }
}
