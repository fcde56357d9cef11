package io.mendcast.runtime.output;

import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import com.google.common.primitives.Longs;
import com.google.common.util.concurrent.Uninterruptibles;
import io.mendcast.concealment.Concealer;
import io.mendcast.concealment.ConcealmentWarmUp;
import io.mendcast.concealment.PreparedFrames;
import io.mendcast.concealment.pes.Mending;
import io.mendcast.protocol.engine.PlayoutEvent;
import io.mendcast.protocol.message.Packet;
import io.mendcast.receiver.Preview;
import io.mendcast.receiver.Receiver;
import io.mendcast.transport.driver.Driver;
import io.mendcast.transport.driver.PlayoutSink;
import io.mendcast.transport.socket.SystemClock;
import java.io.Closeable;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/**
 * Conceals holes on the way to an output. The pictures are worked out on a thread of its own, from
 * previews of the stream. The network's thread only puts them in place, and never waits for them.
 */
public final class ConcealingSink implements PlayoutSink, Closeable {
  private static final Logger LOG = LoggerFactory.getLogger(ConcealingSink.class);

  /** Previews are fetched several times in the time by which they lead, within these limits. */
  private static final int POLLS_IN_LEAD = 4;

  private static final long MIN_POLL_NANOS = 4_000_000;
  private static final long MAX_POLL_NANOS = 20_000_000;

  /** A stream that has been silent for this long is not worth frequent polls. */
  private static final long IDLE_NANOS = 2_000_000_000;

  /** A picture is still of use until the next frame is due, which is about this much later. */
  private static final long GRACE_NANOS = 30_000_000;

  private final Receiver receiver;
  private final PlayoutSink next;
  private final PreparedFrames prepared = new PreparedFrames();
  private final Queue<byte[]> ready = new ArrayDeque<>();
  private final Mending played = new Mending(Mending.MotionSources.ALL);
  private Concealer playing;
  private volatile boolean failed;
  private @Nullable Driver driver;

  /** The thread that prepares pictures, which ends when it no longer finds itself here. */
  private volatile @Nullable Thread preparer;

  /** When the preview at hand will be played. Only the thread that prepares uses it. */
  private long dueNanos;

  public ConcealingSink(Receiver receiver, PlayoutSink next) {
    this.receiver = receiver;
    this.next = next;
    playing = newPlaying();
  }

  /** Starts with a given concealer. */
  ConcealingSink(Receiver receiver, PlayoutSink next, Concealer first) {
    this(receiver, next);
    playing = first;
  }

  /** Starts to prepare pictures, with the driver that runs the receiver, or starts again. */
  public void start(Driver running) {
    driver = running;
    Thread thread = new Thread(() -> prepare(running), "concealment");
    thread.setDaemon(true);
    preparer = thread;
    thread.start();
  }

  /** Any thread may ask. */
  public Mending.Totals totals() {
    return played.totals();
  }

  @Override
  public void accept(PlayoutEvent event) throws IOException {
    boolean taken = false;
    try {
      if (event instanceof PlayoutEvent.Play play) {
        playing.play(play.packet().payload(), receiver.upcoming(), SystemClock.nowNanos());
        taken = true;
      } else if (event instanceof PlayoutEvent.Gap) {
        playing.gap();
      } else if (event instanceof PlayoutEvent.SessionStart) {
        playing.restart();
      }
    } catch (RuntimeException e) {
      startAgain(e);
    }
    passOn();
    if (!taken) {
      next.accept(event);
    }
  }

  /** Puts out what is still held. No event may follow until the next start. */
  @Override
  public void close() {
    if (driver != null) {
      driver.ask(
          () -> {
            flush();
            preparer = null;
            return true;
          });
    }
  }

  private Concealer newPlaying() {
    return Concealer.using(prepared, played, ready::add);
  }

  private void startAgain(RuntimeException fault) {
    tellOf(fault);
    playing = newPlaying();
  }

  /** A fault in concealment must cost no more than the hole that it was for. */
  private void tellOf(RuntimeException fault) {
    LOG.atLevel(failed ? Level.DEBUG : Level.WARN)
        .log("could not conceal a hole, and left it to the player: {}", fault.toString());
    failed = true;
  }

  private void passOn() throws IOException {
    for (byte[] packets = ready.poll(); packets != null; packets = ready.poll()) {
      next.accept(new PlayoutEvent.Play(new Packet(0, 0, packets)));
    }
  }

  private void flush() {
    try {
      playing.flush();
    } catch (RuntimeException e) {
      startAgain(e);
    }
    try {
      passOn();
    } catch (IOException e) {
      // The output has failed for good, and says so again when it is next written to, or closed.
      ready.clear();
    }
  }

  /** Runs on the network's thread. */
  private Optional<Preview> fetch(Thread asker) {
    if (!asker.equals(preparer)) {
      return Optional.empty();
    }
    if (receiver.isPlayedOut()) {
      flush();
    }
    return Optional.ofNullable(receiver.pollPreview(SystemClock.nowNanos()));
  }

  private void prepare(Driver running) {
    ConcealmentWarmUp.run();
    Mending mending =
        new Mending(
            Mending.MotionSources.ALL,
            () -> SystemClock.nowNanos() > dueNanos + GRACE_NANOS,
            LOG::warn);
    Concealer preparing = Concealer.preparing(prepared, mending);
    Thread self = Thread.currentThread();
    long leadNanos = 0;
    while (self.equals(preparer)) {
      Preview preview = running.ask(() -> fetch(self)).orElse(null);
      try {
        if (preview != null) {
          leadNanos = preview.dueNanos() - SystemClock.nowNanos();
          show(preview, preparing);
        }
      } catch (RuntimeException e) {
        tellOf(e);
        preparing = Concealer.preparing(prepared, mending);
      }
      if (preview == null) {
        boolean idle = SystemClock.nowNanos() - dueNanos > IDLE_NANOS;
        long pollNanos = idle ? MAX_POLL_NANOS : leadNanos / POLLS_IN_LEAD;
        Uninterruptibles.sleepUninterruptibly(
            Duration.ofNanos(Longs.constrainToRange(pollNanos, MIN_POLL_NANOS, MAX_POLL_NANOS)));
      }
    }
  }

  private void show(Preview preview, Concealer preparing) {
    dueNanos = preview.dueNanos();
    if (preview.first()) {
      preparing.restart();
      prepared.clear();
    }
    List<byte[]> stretch = Lists.newArrayList(preview.stretch());
    for (int i = 0; i < stretch.size(); i++) {
      if (stretch.get(i).length == 0) {
        preparing.gap();
      } else {
        List<byte[]> rest = stretch.subList(i + 1, stretch.size());
        preparing.play(stretch.get(i), Iterables.concat(rest, preview.later()), dueNanos);
      }
    }
    if (preview.last()) {
      preparing.flush();
    }
  }
}
