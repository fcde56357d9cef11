package io.mendcast.web;

import io.mendcast.protocol.engine.PlayoutEvent;

/** How well a stream has come through lately, after repair. Any thread may use it. */
public final class Reception {
  /** What the page shows. */
  enum Grade {
    /** Nothing is being played out. */
    NO_SIGNAL,
    /** Nothing stayed lost. */
    GOOD,
    FAIR,
    POOR
  }

  /** Losses count for between one and two such periods. */
  private static final long PERIOD_NANOS = 3_000_000_000L;

  private static final long SILENCE_NANOS = 2_000_000_000L;

  /** With more than this share lost, most frames are damaged. */
  private static final double POOR_LOSS = 0.01;

  private static final class Counts {
    long played;
    long lost;
  }

  private Counts current = new Counts();
  private Counts before = new Counts();
  private long periodNanos;
  private long lastNanos;
  private boolean heard;

  /** Takes the next event of playout. */
  public synchronized void observe(PlayoutEvent event, long nowNanos) {
    if (!heard || nowNanos - periodNanos >= PERIOD_NANOS) {
      before = isSilent(nowNanos) ? new Counts() : current;
      current = new Counts();
      periodNanos = nowNanos;
    }
    if (event instanceof PlayoutEvent.Gap gap) {
      current.lost += gap.packets();
    } else if (event instanceof PlayoutEvent.Play) {
      current.played++;
      heard = true;
      lastNanos = nowNanos;
    }
  }

  synchronized Grade grade(long nowNanos) {
    if (isSilent(nowNanos)) {
      return Grade.NO_SIGNAL;
    }
    long lost = current.lost + before.lost;
    if (lost == 0) {
      return Grade.GOOD;
    }
    return lost < POOR_LOSS * (lost + current.played + before.played) ? Grade.FAIR : Grade.POOR;
  }

  private boolean isSilent(long nowNanos) {
    return !heard || nowNanos - lastNanos > SILENCE_NANOS;
  }
}
