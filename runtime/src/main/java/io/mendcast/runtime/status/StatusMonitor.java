package io.mendcast.runtime.status;

import com.google.common.util.concurrent.ThreadFactoryBuilder;
import io.mendcast.runtime.channel.ChannelRunner;
import io.mendcast.runtime.diagnosis.ChannelStatus;
import io.mendcast.runtime.diagnosis.Diagnoser;
import io.mendcast.runtime.diagnosis.Journal;
import io.mendcast.text.Failure;
import io.mendcast.transport.http.DocumentServer;
import io.mendcast.transport.socket.SystemClock;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Diagnoses the channels once a second, for the log, for displays and for the status server.
 * Requests are answered from the last snapshot, so no number of them disturbs an engine.
 */
public final class StatusMonitor implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(StatusMonitor.class);

  /** The status of all channels, taken at one time. */
  record Snapshot(long nanos, List<ChannelStatus> channels) {}

  private final List<Diagnoser> diagnosers;
  private final List<Consumer<List<ChannelStatus>>> displays = new CopyOnWriteArrayList<>();
  private final ScheduledExecutorService timer =
      Executors.newSingleThreadScheduledExecutor(
          new ThreadFactoryBuilder().setNameFormat("status").setDaemon(true).build());
  private volatile Snapshot last = new Snapshot(0, List.of());
  private @Nullable DocumentServer server;

  /** Reads nothing until it is started. */
  public StatusMonitor(List<ChannelRunner> channels, Journal journal) {
    diagnosers = channels.stream().map(channel -> new Diagnoser(channel, journal)).toList();
  }

  /** Logs the findings of a channel that has no other display. */
  @SuppressWarnings("FutureReturnValueIgnored") // Closing cannot fail.
  public static void logUntilEnd(ChannelRunner channel) {
    StatusMonitor monitor = new StatusMonitor(List.of(channel), new Journal());
    monitor.start();
    channel.ended().thenRun(monitor::close);
  }

  /** Takes the first snapshot now, and the others on a thread of its own. */
  @SuppressWarnings("FutureReturnValueIgnored") // It ends with the timer.
  public void start() {
    read();
    timer.scheduleWithFixedDelay(this::tick, 1, 1, TimeUnit.SECONDS);
  }

  /** Hands each snapshot to a display. */
  public void showOn(Consumer<List<ChannelStatus>> display) {
    displays.add(display);
  }

  /**
   * Serves the page, the JSON, the metrics and the health check, once it has been started.
   *
   * @param version the program's name and version, for the JSON
   */
  public synchronized void serve(InetSocketAddress address, String version) {
    try {
      server = DocumentServer.open(address, new StatusDocuments(() -> last, version).byPath());
    } catch (IOException e) {
      throw Failure.atRunTime("--status: " + Failure.describe(e));
    }
  }

  @Override
  public synchronized void close() {
    timer.shutdown();
    if (server != null) {
      server.close();
    }
  }

  private void tick() {
    try {
      read();
      displays.forEach(display -> display.accept(last.channels));
    } catch (RuntimeException e) {
      LOG.error("the status is no longer updated; the streams carry on", e);
      timer.shutdown();
    }
  }

  private void read() {
    long nowNanos = SystemClock.nowNanos();
    last = new Snapshot(nowNanos, diagnosers.stream().map(each -> each.read(nowNanos)).toList());
  }
}
