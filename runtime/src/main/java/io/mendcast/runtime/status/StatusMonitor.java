package io.mendcast.runtime.status;

import com.google.common.util.concurrent.ThreadFactoryBuilder;
import io.mendcast.runtime.channel.ChannelRunner;
import io.mendcast.runtime.diagnosis.ChannelStatus;
import io.mendcast.runtime.diagnosis.Diagnoser;
import io.mendcast.runtime.diagnosis.Diagnosis;
import io.mendcast.runtime.diagnosis.Journal;
import io.mendcast.runtime.lineup.ListedChannel;
import io.mendcast.text.Failure;
import io.mendcast.transport.http.DocumentServer;
import io.mendcast.transport.socket.SystemClock;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Supplier;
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

  private final Supplier<List<ListedChannel>> channels;
  private final Journal journal;
  private final Map<ChannelRunner, Diagnoser> diagnosers = new HashMap<>();
  private final List<Consumer<List<ChannelStatus>>> displays = new CopyOnWriteArrayList<>();
  private final ScheduledExecutorService timer =
      Executors.newSingleThreadScheduledExecutor(
          new ThreadFactoryBuilder().setNameFormat("status").setDaemon(true).build());
  private volatile Snapshot last = new Snapshot(0, List.of());
  private @Nullable DocumentServer server;

  /** Reads nothing until it is started. */
  public StatusMonitor(Supplier<List<ListedChannel>> channels, Journal journal) {
    this.channels = channels;
    this.journal = journal;
  }

  /** Logs the findings of a channel that has no other display. */
  @SuppressWarnings("FutureReturnValueIgnored") // Closing cannot fail.
  public static void logUntilEnd(ChannelRunner channel) {
    StatusMonitor monitor =
        new StatusMonitor(() -> List.of(ListedChannel.of(channel)), new Journal());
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
    List<ListedChannel> listed = channels.get();
    diagnosers.keySet().retainAll(listed.stream().map(ListedChannel::runner).toList());
    last = new Snapshot(nowNanos, listed.stream().map(each -> read(each, nowNanos)).toList());
  }

  private ChannelStatus read(ListedChannel channel, long nowNanos) {
    ChannelRunner runner = channel.runner();
    if (runner == null) {
      return new ChannelStatus(
          channel.name(),
          channel.role(),
          channel.state(),
          new Diagnosis(channel.findings(), null),
          null,
          journal.lines(channel.name()),
          channel.retryIn());
    }
    return diagnosers
        .computeIfAbsent(runner, first -> new Diagnoser(runner, journal))
        .read(channel.state(), channel.findings(), nowNanos)
        .withRetryIn(channel.retryIn());
  }
}
