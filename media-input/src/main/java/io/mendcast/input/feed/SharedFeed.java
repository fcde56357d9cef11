package io.mendcast.input.feed;

import com.google.common.base.Throwables;
import io.mendcast.text.Failure;
import io.mendcast.transport.socket.SystemClock;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A source that is opened once, however many channels of the process name it, and closed after the
 * last. Each channel reads it through a {@link Tap}, so that none can hold up another.
 */
public final class SharedFeed {
  private static final Logger LOG = LoggerFactory.getLogger(SharedFeed.class);
  private static final Map<Object, SharedFeed> OPEN = new HashMap<>();

  /** Channels that start together open up to this far apart, and all get the stream's beginning. */
  private static final long BEGINNING_NANOS = 5_000_000_000L;

  private static final int QUIET_WAIT_SECONDS = 5;

  /** How a source bears a wait, and a close. */
  public enum Kind {
    /** Datagrams cannot be made to wait. */
    DATAGRAMS,
    /** A pipe or a server waits while no channel keeps up. */
    READ,
    /** So does standard input, which cannot be opened again, and so is never closed. */
    STANDARD_INPUT
  }

  private final Object key;
  private final Kind kind;
  private final CompletableFuture<Feed> opened = new CompletableFuture<>();
  private final Thread opening;

  // These, and the queues of the taps, are guarded by this object.
  private final List<Tap> taps = new ArrayList<>();
  private final List<Tap.Chunk> beginning = new ArrayList<>();
  private long bytesTaken;
  private long firstNanos;
  private boolean started;
  private boolean ended;

  private SharedFeed(Object key, Kind kind, Feed.Opener opener) {
    this.key = key;
    this.kind = kind;
    // Not on the channel's thread, since that channel may be stopped while others wait.
    opening = Threads.start("input-opener", () -> openSource(opener));
  }

  /**
   * Returns a channel's share of a source, once that is open.
   *
   * @param key equal for all who name the same source
   * @param opener used unless the source is open already
   */
  public static Feed open(Object key, Kind kind, Feed.Opener opener)
      throws IOException, InterruptedException {
    Tap tap;
    SharedFeed shared;
    boolean first;
    synchronized (OPEN) {
      SharedFeed running = OPEN.get(key);
      first = running == null || running.isOver();
      shared = running == null || first ? new SharedFeed(key, kind, opener) : running;
      OPEN.put(key, shared);
      tap = shared.addTap();
    }
    try {
      shared.awaitOpen(first);
      return tap;
    } catch (InterruptedException e) {
      tap.close();
      throw e;
    } catch (ExecutionException e) {
      tap.close();
      Throwable cause = Objects.requireNonNull(e.getCause());
      if (!first && cause instanceof Failure refusal && refusal.isUsage()) {
        // What another channel cannot use, one that encodes may.
        return open(key, kind, opener);
      }
      Throwables.throwIfInstanceOf(cause, IOException.class);
      Throwables.throwIfUnchecked(cause);
      throw new IOException(cause);
    }
  }

  Feed source() {
    return opened.join();
  }

  /** Starts the source, for the first tap that is ready. */
  void start() {
    synchronized (this) {
      if (started) {
        return;
      }
      started = true;
    }
    source().start(new Distributor());
  }

  /** Takes a tap away, and closes the source if that was the last. */
  @SuppressWarnings("FutureReturnValueIgnored") // A source that never opened needs no close.
  void remove(Tap tap) {
    // The lock is held through the close, so that the next to open a port finds it free.
    synchronized (OPEN) {
      if (isOnly(tap) && kind != Kind.STANDARD_INPUT) {
        OPEN.remove(key, this);
        opening.interrupt();
        opened.thenAccept(Feed::close);
      }
      synchronized (this) {
        taps.remove(tap);
        notifyAll();
      }
    }
  }

  private synchronized boolean isOnly(Tap tap) {
    return taps.equals(List.of(tap));
  }

  private synchronized boolean isOver() {
    return opened.isCompletedExceptionally() || (ended && kind != Kind.STANDARD_INPUT);
  }

  private synchronized Tap addTap() {
    Tap tap = new Tap(this);
    if (SystemClock.nowNanos() - firstNanos < BEGINNING_NANOS) {
      beginning.forEach(tap::add);
    }
    if (ended) {
      tap.end();
    }
    taps.add(tap);
    notifyAll();
    return tap;
  }

  private void openSource(Feed.Opener opener) {
    try {
      opened.complete(opener.open());
    } catch (IOException | InterruptedException | RuntimeException | Error e) {
      opened.completeExceptionally(e);
    }
  }

  private void awaitOpen(boolean first) throws InterruptedException, ExecutionException {
    try {
      opened.get(QUIET_WAIT_SECONDS, TimeUnit.SECONDS);
    } catch (TimeoutException e) {
      if (!first) {
        LOG.warn("waiting for the input, which another channel is opening; its log says why");
      }
      opened.get();
    }
  }

  private synchronized void distribute(byte[] bytes) throws InterruptedException {
    while (kind != Kind.DATAGRAMS && taps.stream().allMatch(Tap::isBehind)) {
      wait();
    }
    Tap.Chunk chunk = new Tap.Chunk(bytes, SystemClock.nowNanos());
    firstNanos = bytesTaken == 0 ? chunk.nanos() : firstNanos;
    bytesTaken += bytes.length;
    if (kind != Kind.DATAGRAMS
        && chunk.nanos() - firstNanos < BEGINNING_NANOS
        && bytesTaken < Tap.MAX_BYTES / 2) {
      beginning.add(chunk);
    } else {
      beginning.clear();
    }
    taps.forEach(tap -> tap.add(chunk));
    notifyAll();
  }

  private synchronized void endTaps() {
    ended = true;
    taps.forEach(Tap::end);
  }

  private final class Distributor implements Feed.Outlet {
    @Override
    public void write(byte[] bytes, int offset, int length) throws InterruptedException {
      distribute(Arrays.copyOfRange(bytes, offset, offset + length));
    }

    @Override
    public void end() {
      endTaps();
    }
  }
}
