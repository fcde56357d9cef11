package io.mendcast.input.feed;

import io.mendcast.codec.splice.Failover;
import io.mendcast.codec.splice.Failover.Side;
import io.mendcast.codec.ts.TsFramer;
import io.mendcast.input.udp.InputStats;
import io.mendcast.transport.socket.SystemClock;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * A main input with a backup. It runs a {@link Failover} on the threads of the two, and on one of
 * its own for the time. It ends only when both are over.
 */
public final class BackupFeed implements Feed {
  /** What falls due within this time leaves together. */
  private static final long GATHER_NANOS = 4_000_000;

  private final KeptFeed main;
  private final KeptFeed backup;
  private final BackupReport report;
  private volatile long bytesSent;
  private volatile boolean closed;
  private volatile @Nullable RuntimeException failure;

  /** If the stream is {@code decoded} here, the two may have different codecs. */
  public BackupFeed(KeptFeed main, KeptFeed backup, boolean decoded) {
    this.main = main;
    this.backup = backup;
    report = new BackupReport(main, backup, decoded);
  }

  @Override
  public String name() {
    return main.name();
  }

  @Override
  public void start(Outlet outlet) {
    Switching switching = new Switching(outlet);
    main.start(switching.new Intake(Side.MAIN));
    backup.start(switching.new Intake(Side.BACKUP));
    Threads.start("input-switch", switching::run);
  }

  @Override
  public long progress() {
    return bytesSent;
  }

  @Override
  public InputStats stats() {
    return report.stats();
  }

  @Override
  public Optional<String> problem() {
    return report.problem();
  }

  @Override
  public List<InputNote> notes() {
    return report.notes();
  }

  @Override
  public void throwIfFailed() throws IOException {
    RuntimeException cause = failure;
    if (cause != null) {
      throw cause;
    }
    main.throwIfFailed();
    backup.throwIfFailed();
  }

  @Override
  public void close() {
    closed = true;
    main.close();
    backup.close();
  }

  /** Its lock guards the failover, and keeps the output in order. */
  private final class Switching {
    private final Outlet outlet;
    private final Batch batch = new Batch();
    private final Failover failover = new Failover(batch, SystemClock.nowNanos());
    private long nowNanos;
    private boolean ended;

    Switching(Outlet outlet) {
      this.outlet = outlet;
    }

    synchronized void run() {
      try {
        while (!closed && (!main.isOver() || !backup.isOver() || failover.hasBacklog())) {
          step(this::handleWake);
          report.update(failover, nowNanos);
          long waitNanos = failover.nextWakeNanos() - SystemClock.nowNanos();
          TimeUnit.NANOSECONDS.timedWait(this, Math.max(GATHER_NANOS, waitNanos));
        }
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
      } finally {
        ended = true;
        outlet.end();
      }
    }

    private void handleWake() {
      if (main.isHoldingBack()) {
        failover.handleHold(nowNanos);
      }
      failover.handleWake(nowNanos);
    }

    private synchronized void step(Runnable call) throws InterruptedException {
      if (ended) {
        return;
      }
      try {
        nowNanos = SystemClock.nowNanos();
        call.run();
        bytesSent = bytesSent + batch.size();
        batch.sendTo(outlet);
      } catch (RuntimeException bug) {
        failure = bug;
        closed = true;
      }
    }

    private final class Intake implements Outlet {
      private final Side side;
      private final TsFramer framer;

      Intake(Side side) {
        this.side = side;
        framer = new TsFramer((bytes, at) -> failover.handlePacket(side, bytes, at, nowNanos));
      }

      @Override
      public void write(byte[] bytes, int offset, int length) throws InterruptedException {
        step(() -> framer.accept(bytes, offset, length));
      }

      @Override
      public void end() {
        try {
          step(
              () -> {
                framer.finish();
                failover.handleEnd(side, nowNanos);
              });
        } catch (InterruptedException closing) {
          Thread.currentThread().interrupt();
        }
      }
    }
  }
}
