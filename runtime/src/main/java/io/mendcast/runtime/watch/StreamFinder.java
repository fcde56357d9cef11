package io.mendcast.runtime.watch;

import io.mendcast.discovery.FoundStream;
import io.mendcast.discovery.Search;
import io.mendcast.runtime.channel.NetworkWait;
import io.mendcast.text.Failure;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps one search open on a thread of its own. Any thread may ask what it knows. */
final class StreamFinder implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(StreamFinder.class);

  /** How long an empty list means nothing yet, and how long to wait after a failure. */
  private static final Duration PATIENCE = Duration.ofSeconds(2);

  private static final Duration ROUND = Duration.ofMillis(250);

  private final NetworkWait.Attempt<Search> searches;
  private final Thread thread = new Thread(this::run, "stream-finder");
  private volatile List<FoundStream> streams = List.of();
  private volatile String trouble = "";
  private volatile boolean hasLooked;

  StreamFinder(NetworkWait.Attempt<Search> searches) {
    this.searches = searches;
    thread.setDaemon(true);
  }

  void start() {
    thread.start();
  }

  /** Returns them in the order of their names. */
  List<FoundStream> streams() {
    return streams;
  }

  Optional<FoundStream> find(Pick pick) {
    return streams.stream().filter(each -> Pick.of(each).equals(pick)).findFirst();
  }

  /** Tells whether an empty list means anything yet. */
  boolean hasLooked() {
    return hasLooked;
  }

  /** Returns why the last search could not be made, or an empty text. */
  String trouble() {
    return trouble;
  }

  @Override
  public void close() {
    thread.interrupt();
  }

  private void run() {
    try {
      while (true) {
        search();
        Thread.sleep(PATIENCE.toMillis());
      }
    } catch (InterruptedException closed) {
      Thread.currentThread().interrupt();
    }
  }

  /** Returns only when the search fails, as it does while no link is up. */
  private void search() throws InterruptedException {
    try (Search search = searches.run()) {
      trouble = "";
      streams = search.find(null, PATIENCE);
      hasLooked = true;
      while (true) {
        streams = search.all(ROUND);
      }
    } catch (IOException | Failure e) {
      trouble = Failure.explain(e).orElseThrow();
      LOG.debug("{}", trouble);
      streams = List.of();
      hasLooked = true;
    }
  }
}
