package io.mendcast.cli.terminal;

import com.google.common.base.Throwables;
import io.mendcast.input.remote.PasswordRefused;
import io.mendcast.runtime.channel.ChannelRunner;
import io.mendcast.runtime.channel.NetworkWait;
import io.mendcast.runtime.diagnosis.ChannelStatus;
import io.mendcast.runtime.lineup.Lineup;
import io.mendcast.runtime.lineup.Plan;
import io.mendcast.runtime.status.StatusMonitor;
import io.mendcast.text.Failure;
import io.mendcast.transport.socket.Addresses;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ExitCode;

/**
 * Runs a process's channels until all have ended or a signal ends them, and shows their status
 * meanwhile.
 */
public final class Service {
  private final Lineup channels;
  private final NetworkWait.@Nullable Attempt<InetSocketAddress> statusAddress;
  private final StatusMonitor monitor;

  /** With a {@code statusAddress}, it serves the status page there. */
  public Service(Lineup channels, NetworkWait.@Nullable Attempt<InetSocketAddress> statusAddress) {
    this.channels = channels;
    this.statusAddress = statusAddress;
    monitor = new StatusMonitor(channels::listed, Logging.JOURNAL);
  }

  /** Runs each of some channels once. */
  public Service(
      List<ChannelRunner> channels,
      NetworkWait.@Nullable Attempt<InetSocketAddress> statusAddress) {
    this(new Lineup(channels.stream().map(Plan::once).toList(), Logging.JOURNAL), statusAddress);
  }

  /** Also hands the channels' status to a display of the command's own, once a second. */
  public void showOn(Consumer<List<ChannelStatus>> display) {
    monitor.showOn(display);
  }

  /** Returns the URL of the status page at an address. */
  public static String statusUrl(InetSocketAddress address) {
    return "http://" + Addresses.format(address) + "/";
  }

  /** Returns the exit code. The failure of an only channel is thrown as the command's own. */
  public int run() throws IOException, InterruptedException {
    StatusLine line = new StatusLine();
    monitor.showOn(line::show);
    try (monitor;
        line;
        StatusPage page = new StatusPage(monitor)) {
      monitor.start();
      if (statusAddress != null) {
        page.start(statusAddress);
      }
      return runChannels();
    }
  }

  private int runChannels() throws IOException, InterruptedException {
    List<Throwable> failures;
    StopSignal signal = new StopSignal(channels::stop);
    try (signal) {
      failures = channels.run();
    }
    if (failures.isEmpty()) {
      return ExitCode.OK;
    }
    if (channels.size() > 1) {
      String words =
          "%d of %d channels failed; the log says why".formatted(failures.size(), channels.size());
      throw failures.stream().anyMatch(PasswordRefused::forbidsRestart)
          ? Failure.usage(words)
          : Failure.atRunTime(words);
    }
    Throwables.throwIfInstanceOf(failures.get(0), IOException.class);
    Throwables.throwIfUnchecked(failures.get(0));
    throw new IllegalStateException(failures.get(0));
  }
}
