package io.mendcast.cli;

import com.google.common.util.concurrent.ThreadFactoryBuilder;
import io.mendcast.transport.Network;
import io.mendcast.transport.Site;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Reads the channels once a second, for the terminal and the status server. Requests are answered
 * from the last readings, so no number of them disturbs an engine.
 */
final class Status implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Status.class);

  /** The readings of all channels, taken at one time. */
  record Readings(long nanos, List<Reading> channels) {}

  private final List<Probe> probes;
  private final StatusLine line = new StatusLine();
  private final ScheduledExecutorService timer =
      Executors.newSingleThreadScheduledExecutor(
          new ThreadFactoryBuilder().setNameFormat("status").setDaemon(true).build());
  private volatile Readings last = new Readings(0, List.of());
  private @Nullable Site site;

  private Status(List<Probe> probes) {
    this.probes = probes;
  }

  /** With neither a terminal nor an address, it reads nothing. */
  @SuppressWarnings("FutureReturnValueIgnored") // It ends with the timer.
  static Status start(List<Probe> probes, @Nullable InetSocketAddress address) throws IOException {
    Status status = new Status(probes);
    if (address != null) {
      status.read();
      try {
        status.site = Site.open(address, new StatusSite(() -> status.last).documents());
      } catch (IOException e) {
        throw Failure.atRunTime("--status: " + Failure.describe(e));
      }
    }
    if (address != null || status.line.isVisible()) {
      status.timer.scheduleWithFixedDelay(status::tick, 1, 1, TimeUnit.SECONDS);
    }
    return status;
  }

  @Override
  public void close() {
    timer.shutdown();
    line.close();
    if (site != null) {
      site.close();
    }
  }

  private void tick() {
    try {
      read();
      line.show(last.channels);
    } catch (RuntimeException e) {
      LOG.error("the status is no longer updated; the streams carry on", e);
      timer.shutdown();
    }
  }

  private void read() {
    long nowNanos = Network.nowNanos();
    last = new Readings(nowNanos, probes.stream().map(probe -> probe.read(nowNanos)).toList());
  }
}
