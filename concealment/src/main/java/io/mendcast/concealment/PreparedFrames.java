package io.mendcast.concealment;

import com.google.common.collect.Iterables;
import io.mendcast.concealment.pes.FrameTimes;
import io.mendcast.concealment.pes.MendedFrame;
import io.mendcast.concealment.pes.Pes;
import io.mendcast.concealment.pes.PictureConcealer;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Mended frames on their way from a concealer that runs ahead, on a thread of its own, to the one
 * that plays. So playout never waits for a picture: it takes what is ready when a hole is due.
 */
public final class PreparedFrames {
  /** Far more than is mended in the short time ahead. The oldest go first. */
  private static final int MAX_BYTES = 16 << 20;

  private static final int MAX_STRETCHES = 256;

  /** 2 ms. The time of a frame whose PES header was lost is a guess, and may be rounded. */
  private static final long TIME_ERROR_TICKS = 180;

  /** Half a second. Frames that seem older may follow a jump back in time, and be still to come. */
  private static final long JUST_PASSED_TICKS = 45_000;

  private record Stretch(int pid, List<MendedFrame> frames, int bytes) {
    long lastDts() {
      return frames.get(frames.size() - 1).pes().dts();
    }
  }

  private final Deque<Stretch> stretches = new ArrayDeque<>();
  private int bytes;

  /** Returns a concealer that works like another, and leaves all that it makes here. */
  PictureConcealer filledBy(int pid, PictureConcealer pictures) {
    return new PictureConcealer() {
      @Override
      public void pass(Pes pes) {
        pictures.pass(pes);
      }

      @Override
      public @Nullable String obstacle() {
        return pictures.obstacle();
      }

      @Override
      public @Nullable List<MendedFrame> conceal(
          Pes damaged, List<Pes> following, FrameTimes times) {
        List<MendedFrame> frames = pictures.conceal(damaged, following, times);
        if (frames != null && !frames.isEmpty()) {
          add(pid, frames);
        }
        return frames;
      }
    };
  }

  /** Returns a concealer that only takes what is here. */
  PictureConcealer takenFor(int pid) {
    return new PictureConcealer() {
      @Override
      public void pass(Pes pes) {
        if (pes.dts() != Pes.NO_TIME) {
          dropUnused(pid, pes.dts());
        }
      }

      @Override
      public boolean isReady() {
        return hasAny(pid);
      }

      @Override
      public @Nullable List<MendedFrame> conceal(
          Pes damaged, List<Pes> following, FrameTimes times) {
        return take(
            pid,
            damaged.header() == null ? times.earliestNext() : damaged.dts(),
            following.isEmpty() ? Pes.NO_TIME : following.get(0).dts());
      }
    };
  }

  /** Forgets all frames, because another stream begins. */
  public synchronized void clear() {
    stretches.clear();
    bytes = 0;
  }

  private synchronized boolean hasAny(int pid) {
    return stretches.stream().anyMatch(stretch -> stretch.pid() == pid);
  }

  private void add(int pid, List<MendedFrame> frames) {
    int size = frames.stream().mapToInt(frame -> frame.pes().payload().length).sum();
    synchronized (this) {
      stretches.add(new Stretch(pid, frames, size));
      bytes += size;
      while (bytes > MAX_BYTES || stretches.size() > MAX_STRETCHES) {
        bytes -= stretches.remove().bytes();
      }
    }
  }

  /**
   * Returns the frames that are decoded from one time to just before another, or null if there are
   * none. Repair may have shortened a damaged stretch since it was prepared, or cut it in two.
   */
  private synchronized @Nullable List<MendedFrame> take(int pid, long from, long to) {
    for (Iterator<Stretch> all = stretches.iterator(); all.hasNext(); ) {
      Stretch stretch = all.next();
      List<MendedFrame> frames = stretch.pid() == pid ? between(stretch, from, to) : List.of();
      if (!frames.isEmpty()) {
        if (frames.get(frames.size() - 1).equals(Iterables.getLast(stretch.frames()))) {
          all.remove();
          bytes -= stretch.bytes();
        }
        return frames;
      }
    }
    return null;
  }

  /**
   * Drops what playout has just passed, because a source that starts again may repeat its times.
   */
  private synchronized void dropUnused(int pid, long dts) {
    for (Iterator<Stretch> all = stretches.iterator(); all.hasNext(); ) {
      Stretch stretch = all.next();
      long age = Pes.ticksBetween(stretch.lastDts(), dts);
      if (stretch.pid() == pid && age >= 0 && age < JUST_PASSED_TICKS) {
        all.remove();
        bytes -= stretch.bytes();
      }
    }
  }

  private static List<MendedFrame> between(Stretch stretch, long from, long to) {
    return stretch.frames().stream()
        .filter(frame -> Pes.ticksBetween(from, frame.pes().dts()) >= -TIME_ERROR_TICKS)
        .filter(
            frame ->
                to == Pes.NO_TIME || Pes.ticksBetween(frame.pes().dts(), to) > TIME_ERROR_TICKS)
        .toList();
  }
}
