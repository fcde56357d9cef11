package io.mendcast.cli;

import com.google.common.base.Throwables;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import picocli.CommandLine.ExitCode;

/** Runs a process's channels until all have ended or a signal ends them. */
final class Service {
  private static final Logger LOG = LoggerFactory.getLogger(Service.class);

  private final List<Channel> channels;

  Service(List<Channel> channels) {
    this.channels = channels;
  }

  /** Returns the exit code. The failure of an only channel is thrown as the command's own. */
  int run() throws IOException {
    StopSignal signal = new StopSignal(() -> channels.forEach(Channel::stop));
    try (signal) {
      channels.forEach(Channel::start);
      channels.stream().map(this::watch).toList().forEach(CompletableFuture::join);
    }
    List<Throwable> failures =
        channels.stream().map(Channel::failure).flatMap(Optional::stream).toList();
    if (failures.isEmpty()) {
      return ExitCode.OK;
    }
    if (channels.size() > 1) {
      throw Failure.atRunTime(
          "%d of %d channels failed; the log says why".formatted(failures.size(), channels.size()));
    }
    Throwables.throwIfInstanceOf(failures.get(0), IOException.class);
    Throwables.throwIfUnchecked(failures.get(0));
    throw new IllegalStateException(failures.get(0));
  }

  private CompletableFuture<Void> watch(Channel channel) {
    return channel
        .ended()
        .thenAccept(
            failure -> {
              if (failure.isPresent() && channels.size() > 1) {
                logFailure(channel, failure.get());
              }
            });
  }

  private static void logFailure(Channel channel, Throwable cause) {
    Optional<String> words = Failure.explain(cause);
    if (words.isPresent()) {
      LOG.error("channel {} has failed: {}", channel.name(), words.get());
    } else {
      LOG.error("channel {} has failed", channel.name(), cause);
    }
  }
}
