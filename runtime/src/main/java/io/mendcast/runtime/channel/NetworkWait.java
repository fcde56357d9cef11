package io.mendcast.runtime.channel;

import io.mendcast.transport.socket.NotReadyException;
import java.io.IOException;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Tries something until the network is ready for it, and says once what it waits for. */
public final class NetworkWait {
  private static final Logger LOG = LoggerFactory.getLogger(NetworkWait.class);

  /** Shorter starts a stream sooner once the network is there; longer saves idle work. */
  private static final long RETRY_MILLIS = 500;

  private static final ThreadLocal<@Nullable NetworkWait> CURRENT = new ThreadLocal<>();

  /** Something that leaves nothing open when it fails. */
  public interface Attempt<T> {
    T run() throws IOException, InterruptedException;
  }

  private final String subject;
  private final CountDownLatch stopped = new CountDownLatch(1);
  private volatile @Nullable String awaited;
  private @Nullable Thread trying;

  /** The subject starts the line in the log, as in "the status page is ". It may be empty. */
  public NetworkWait(String subject) {
    this.subject = subject;
  }

  /** Returns the result of the first try that needs no waiting, or nothing if it is stopped. */
  public <T> Optional<T> retry(Attempt<T> attempt) throws IOException, InterruptedException {
    setTrying(Thread.currentThread());
    CURRENT.set(this);
    try {
      do {
        try {
          return Optional.of(attempt.run());
        } catch (NotReadyException notYet) {
          say(String.valueOf(notYet.getMessage()));
        }
      } while (!stopped.await(RETRY_MILLIS, TimeUnit.MILLISECONDS));
      return Optional.empty();
    } catch (InterruptedException e) {
      if (stopped.getCount() > 0) {
        throw e;
      }
      return Optional.empty();
    } finally {
      CURRENT.remove();
      awaited = null;
      setTrying(null);
    }
  }

  /** Lets the try that runs on this thread say what it lacks, and go on waiting for it. */
  public static void stillLacking(String reason) throws NotReadyException {
    NetworkWait wait = CURRENT.get();
    if (wait == null) {
      throw new NotReadyException(reason);
    }
    wait.say(reason);
  }

  /** Returns what is lacking, while it waits. Any thread may ask. */
  public Optional<String> awaited() {
    return Optional.ofNullable(awaited);
  }

  /** Ends the wait, now and in future. Any thread may call it. */
  public void stop() {
    stopped.countDown();
    CompletableFuture.delayedExecutor(RETRY_MILLIS, TimeUnit.MILLISECONDS).execute(this::interrupt);
  }

  private void say(String reason) {
    if (!reason.equals(awaited)) {
      awaited = reason;
      LOG.warn("{}waiting for the network: {}", subject, reason);
    }
  }

  /** A try may itself be waiting, as a sender does for its camera. Any other has ended by now. */
  private synchronized void interrupt() {
    if (trying != null) {
      trying.interrupt();
    }
  }

  private synchronized void setTrying(@Nullable Thread thread) {
    trying = thread;
    if (thread == null && stopped.getCount() == 0) {
      Thread.interrupted(); // It may have come just as the try ended.
    }
  }
}
