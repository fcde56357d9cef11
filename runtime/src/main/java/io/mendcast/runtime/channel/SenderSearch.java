package io.mendcast.runtime.channel;

import io.mendcast.discovery.FoundStream;
import io.mendcast.discovery.Search;
import io.mendcast.transport.socket.Addresses;
import java.io.Closeable;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps a receiver told where its named sender is, so that it can ask there for the stream by
 * unicast. A sender that restarts has a new port, so silence makes it look for the name again.
 */
final class SenderSearch implements Closeable {
  private static final Logger LOG = LoggerFactory.getLogger(SenderSearch.class);

  /** Shorter finds a restarted sender sooner; longer spares a search after a short gap. */
  private static final Duration SILENCE = Duration.ofSeconds(2);

  private static final Duration ROUND = Duration.ofMillis(250);

  private final FoundStream stream;
  private final @Nullable InetAddress source;
  private final LongSupplier heard;
  private final Consumer<InetSocketAddress> onFound;
  private final Thread thread = new Thread(this::run, "sender-search");

  /**
   * Prepares to follow a stream.
   *
   * @param source the one host that may be asked, or null for any
   * @param heard a count that grows while the sender is heard
   */
  SenderSearch(
      FoundStream stream,
      @Nullable InetAddress source,
      LongSupplier heard,
      Consumer<InetSocketAddress> onFound) {
    this.stream = stream;
    this.source = source;
    this.heard = heard;
    this.onFound = onFound;
  }

  /** Hands over the address that is known, and goes on in the background. */
  void start() {
    handOver(stream);
    thread.setDaemon(true);
    thread.start();
  }

  @Override
  public void close() {
    thread.interrupt();
  }

  private void run() {
    try {
      while (true) {
        long before = heard.getAsLong();
        Thread.sleep(SILENCE.toMillis());
        if (heard.getAsLong() == before) {
          searchWhileSilent(before);
        }
      }
    } catch (InterruptedException closed) {
      Thread.currentThread().interrupt();
    }
  }

  /** The receiver stays in its group, so a sender that has moved to another is of no use. */
  private void searchWhileSilent(long heardBefore) throws InterruptedException {
    try (Search search = Search.on(stream.interfaceName())) {
      Optional<FoundStream> told = Optional.empty();
      while (heard.getAsLong() == heardBefore) {
        Optional<FoundStream> latest =
            search.all(ROUND).stream()
                .filter(found -> found.name().is(stream.name().toString()))
                .filter(found -> found.announcement().group().equals(stream.announcement().group()))
                .filter(found -> found.sender(source).isPresent())
                .findFirst();
        if (!latest.equals(told)) {
          told = latest;
          latest.ifPresent(this::handOver);
        }
      }
    } catch (IOException e) {
      LOG.debug("cannot look for \"{}\" now: {}", stream.name(), e.getMessage());
    }
  }

  private void handOver(FoundStream found) {
    found
        .sender(source)
        .ifPresent(
            address -> {
              LOG.debug("\"{}\" is sent from {}", found.name(), Addresses.format(address));
              onFound.accept(address);
            });
  }
}
