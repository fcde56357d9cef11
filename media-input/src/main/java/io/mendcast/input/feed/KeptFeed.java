package io.mendcast.input.feed;

import io.mendcast.input.udp.InputStats;
import io.mendcast.text.Failure;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CountDownLatch;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One of the two inputs of a {@link BackupFeed}. Since the other can stand in, it does not hold the
 * channel up while it opens, and its end or failure is not the channel's.
 */
public final class KeptFeed implements Feed {
  private static final Logger LOG = LoggerFactory.getLogger(KeptFeed.class);
  private static final long RETRY_MILLIS = 1000;

  /** How a source is kept open. */
  public enum Kind {
    /** A file or standard input opens at once, and is over when it ends. */
    ONCE,
    /** A port or a named pipe opens at once, and again whenever it has failed or ended. */
    AGAIN,
    /** A server may take any time to open. It connects again by itself, unless it is refused. */
    SERVER
  }

  private final String name;
  private final Kind kind;
  private final Opener opener;
  private volatile @Nullable Feed feed;
  private volatile @Nullable Exception failure;
  private volatile boolean over;
  private @Nullable Thread thread;
  private boolean closed;

  private KeptFeed(String name, Kind kind, Opener opener) {
    this.name = name;
    this.kind = kind;
    this.opener = opener;
  }

  /** Fails for what is wrong with the settings, as far as that shows without waiting. */
  public static KeptFeed open(String name, Kind kind, Opener opener)
      throws IOException, InterruptedException {
    KeptFeed kept = new KeptFeed(name, kind, opener);
    try {
      kept.feed = kind == Kind.SERVER ? null : opener.open();
    } catch (IOException e) {
      if (kind == Kind.ONCE) {
        throw e;
      }
      kept.fail(e);
    }
    return kept;
  }

  @Override
  public String name() {
    Feed now = feed;
    return now == null ? name : now.name();
  }

  /** The outlet hears of an end each time that the source has one, and more may follow. */
  @Override
  public synchronized void start(Outlet outlet) {
    if (!closed) {
      thread = Threads.start("input-keeper", () -> keep(outlet));
    }
  }

  /** Tells whether it has ended or failed for good. */
  boolean isOver() {
    return over;
  }

  @Override
  public long progress() {
    return current().map(Feed::progress).orElse(0L);
  }

  @Override
  public boolean isHoldingBack() {
    return current().filter(Feed::isHoldingBack).isPresent();
  }

  @Override
  public InputStats stats() {
    return current().map(Feed::stats).orElse(InputStats.NONE);
  }

  @Override
  public Optional<String> problem() {
    return Optional.ofNullable(failure)
        .map(KeptFeed::words)
        .or(() -> current().flatMap(Feed::problem));
  }

  @Override
  public List<InputNote> notes() {
    return current().map(Feed::notes).orElse(List.of());
  }

  @Override
  public void throwIfFailed() throws IOException {
    Failure.throwIfAny(failure);
  }

  @Override
  public synchronized void close() {
    closed = true;
    if (thread != null) {
      thread.interrupt();
    }
    current().ifPresent(Feed::close);
  }

  private Optional<Feed> current() {
    return Optional.ofNullable(feed);
  }

  private void keep(Outlet outlet) {
    try {
      for (Feed next = feed; !over; next = null) {
        try {
          play(next != null ? next : opener.open(), outlet);
        } catch (IOException | RuntimeException e) {
          fail(e);
          over = Failure.explain(e).isEmpty();
        }
        over = over || kind != Kind.AGAIN;
        outlet.end();
        Thread.sleep(over ? 0 : RETRY_MILLIS);
      }
    } catch (InterruptedException closing) {
      Thread.currentThread().interrupt();
    }
  }

  private void play(Feed next, Outlet outlet) throws IOException, InterruptedException {
    feed = next;
    CountDownLatch ended = new CountDownLatch(1);
    try (next) {
      next.start(
          new Outlet() {
            @Override
            public void write(byte[] bytes, int offset, int length) throws InterruptedException {
              failure = null;
              outlet.write(bytes, offset, length);
            }

            @Override
            public void end() {
              ended.countDown();
            }
          });
      ended.await();
      next.throwIfFailed();
    }
  }

  private void fail(Exception cause) {
    Exception before = failure;
    failure = cause;
    if (Failure.explain(cause).isEmpty()) {
      LOG.error("{} has failed", name(), cause);
    } else if (before == null || !words(before).equals(words(cause))) {
      LOG.warn(
          "{}; {}", words(cause), kind == Kind.AGAIN ? "trying again" : "giving that input up");
    }
  }

  private static String words(Exception cause) {
    return Failure.explain(cause).orElse("it has failed, and the log says why");
  }
}
