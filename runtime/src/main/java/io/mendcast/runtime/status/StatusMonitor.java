package io.mendcast.runtime.status;

import com.google.common.util.concurrent.ThreadFactoryBuilder;
import io.mendcast.runtime.channel.ChannelRunner;
import io.mendcast.text.Failure;
import io.mendcast.transport.http.DocumentServer;
import io.mendcast.transport.socket.SystemClock;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Reads the channels once a second, for a display and for the status server. Requests are answered
 * from the last snapshot, so no number of them disturbs an engine.
 */
public final class StatusMonitor implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(StatusMonitor.class);

  /** The status of all channels, taken at one time. */
  record Snapshot(long nanos, List<ChannelStatus> channels) {}

  private final List<StatusSampler> samplers;
  private final @Nullable Consumer<List<ChannelStatus>> display;
  private final ScheduledExecutorService timer =
      Executors.newSingleThreadScheduledExecutor(
          new ThreadFactoryBuilder().setNameFormat("status").setDaemon(true).build());
  private volatile Snapshot last = new Snapshot(0, List.of());
  private @Nullable DocumentServer server;

  private StatusMonitor(
      List<ChannelRunner> channels, @Nullable Consumer<List<ChannelStatus>> display) {
    samplers = channels.stream().map(StatusSampler::new).toList();
    this.display = display;
  }

  /**
   * Starts to read the channels, unless there is neither a display nor an address.
   *
   * @param address where to serve the page, the JSON, the metrics and the health check
   * @param version the program's name and version, for the JSON
   */
  @SuppressWarnings("FutureReturnValueIgnored") // It ends with the timer.
  public static StatusMonitor start(
      List<ChannelRunner> channels,
      @Nullable Consumer<List<ChannelStatus>> display,
      @Nullable InetSocketAddress address,
      String version) {
    StatusMonitor monitor = new StatusMonitor(channels, display);
    if (address != null) {
      monitor.read();
      try {
        monitor.server =
            DocumentServer.open(address, new StatusDocuments(() -> monitor.last, version).byPath());
      } catch (IOException e) {
        throw Failure.atRunTime("--status: " + Failure.describe(e));
      }
    }
    if (address != null || display != null) {
      monitor.timer.scheduleWithFixedDelay(monitor::tick, 1, 1, TimeUnit.SECONDS);
    }
    return monitor;
  }

  @Override
  public void close() {
    timer.shutdown();
    if (server != null) {
      server.close();
    }
  }

  private void tick() {
    try {
      read();
      if (display != null) {
        display.accept(last.channels);
      }
    } catch (RuntimeException e) {
      LOG.error("the status is no longer updated; the streams carry on", e);
      timer.shutdown();
    }
  }

  private void read() {
    long nowNanos = SystemClock.nowNanos();
    last =
        new Snapshot(nowNanos, samplers.stream().map(sampler -> sampler.read(nowNanos)).toList());
  }
}
