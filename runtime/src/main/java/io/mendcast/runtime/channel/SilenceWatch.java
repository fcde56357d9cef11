package io.mendcast.runtime.channel;

import io.mendcast.transport.driver.Driver;
import java.io.IOException;
import java.time.Duration;
import java.util.function.LongSupplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Waits for a run to end, and says once when its source falls silent and when it is back. */
final class SilenceWatch {
  private static final Logger LOG = LoggerFactory.getLogger(SilenceWatch.class);
  private static final int SILENT_SECONDS = 3;

  private SilenceWatch() {}

  /**
   * Returns when the driver's run has ended.
   *
   * @param heard a count that grows while the source is alive
   * @param causes what to check, for the warning
   */
  static void await(Driver driver, LongSupplier heard, String source, String causes)
      throws IOException, InterruptedException {
    long last = 0;
    long silentSeconds = 0;
    while (!driver.await(Duration.ofSeconds(1))) {
      long now = heard.getAsLong();
      if (now != last && silentSeconds >= SILENT_SECONDS) {
        LOG.info("hearing {} now", source);
      }
      silentSeconds = now == last ? silentSeconds + 1 : 0;
      last = now;
      if (silentSeconds == SILENT_SECONDS) {
        LOG.warn("nothing heard from {} for {} s; {}", source, SILENT_SECONDS, causes);
      }
    }
  }
}
