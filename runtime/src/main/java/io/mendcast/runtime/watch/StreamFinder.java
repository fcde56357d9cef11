package io.mendcast.runtime.watch;

import io.mendcast.discovery.FoundStream;
import io.mendcast.discovery.Search;
import io.mendcast.runtime.channel.NetworkWait;
import io.mendcast.text.Failure;
import io.mendcast.transport.socket.SystemClock;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Fills a list of streams, one short search after another, so that interfaces may come and go too.
 * It searches only while it is asked to: a viewer who is watching adds no queries to the link.
 */
final class StreamFinder implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(StreamFinder.class);

  /** Shorter lists a new stream sooner; longer asks less, since a search starts with a burst. */
  private static final Duration ROUND = Duration.ofSeconds(2);

  private final NetworkWait.Attempt<Search> searches;
  private final StreamList list = new StreamList();
  private final Semaphore wanted = new Semaphore(0);
  private final Thread thread = new Thread(this::run, "stream-finder");
  private volatile String trouble = "";
  private volatile boolean hasLooked;

  StreamFinder(NetworkWait.Attempt<Search> searches) {
    this.searches = searches;
    thread.setDaemon(true);
  }

  /** The first search runs while the browser starts. */
  void start() {
    wanted.release();
    thread.start();
  }

  /** Returns the list as it is, and has it brought up to date. */
  StreamList ask() {
    wanted.release();
    return list;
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
        // A page asks a few times a second, and the time between is no rest.
        boolean rested = !wanted.tryAcquire(ROUND.toMillis(), TimeUnit.MILLISECONDS);
        if (rested) {
          wanted.acquire();
        }
        wanted.drainPermits();
        List<FoundStream> found = search(rested || list.streams().isEmpty());
        list.update(found, SystemClock.nowNanos());
        hasLooked = true;
      }
    } catch (InterruptedException closed) {
      Thread.currentThread().interrupt();
    }
  }

  /** A hasty search ends as soon as those that are there have answered. */
  private List<FoundStream> search(boolean hasty) throws InterruptedException {
    try (Search search = searches.run()) {
      trouble = "";
      return hasty ? search.find(null, ROUND) : search.all(ROUND);
    } catch (IOException | Failure e) {
      trouble = Failure.explain(e).orElseThrow();
      LOG.debug("{}", trouble);
      Thread.sleep(ROUND.toMillis());
      return List.of();
    }
  }
}
