package io.mendcast.concealment.pes;

import com.google.common.collect.Iterables;
import io.mendcast.concealment.pes.FrameTimes.Stamp;
import java.util.Collections;
import java.util.List;
import java.util.NavigableSet;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * The frames that a hole took, as the timestamps around it show them. The decoding times say how
 * many they are, and the presentation times that no frame has are theirs, or those of later holes.
 */
public final class MissingTimes {
  /** How far past the hole a lost frame may be shown: the longest run of B frames. */
  private static final int MAX_REORDER = 17;

  private final long period;
  private final Stamp last;
  private final Stamp next;
  private final NavigableSet<Long> unclaimed = new TreeSet<>();
  private final int count;
  private long latestShown;

  MissingTimes(List<Stamp> before, List<Stamp> after, long period) {
    this.period = period;
    last = before.get(before.size() - 1);
    next = after.get(0);
    count = Math.max(0, periods(next.dts() - last.dts()) - 1);
    latestShown = before.stream().mapToLong(Stamp::pts).max().orElseThrow();
    NavigableSet<Long> known = new TreeSet<>();
    Iterables.concat(before, after).forEach(stamp -> known.add(stamp.pts()));
    long end = next.dts() + (count + MAX_REORDER) * period;
    Long start = known.floor(last.dts());
    // Each step starts from a known time where it can, since a period need not be whole ticks.
    long time = start != null ? start : Math.min(known.first(), end);
    for (time = Math.max(time, last.dts() - MAX_REORDER * period); time < end; ) {
      Long near = known.higher(time);
      if (near != null && near - time <= period + period / 2) {
        time = near;
      } else {
        time += period;
        unclaimed.add(time);
      }
    }
    unclaimed.headSet(last.dts() + period / 2, true).clear();
  }

  /** Returns the number of frames between the two whose timestamps arrived. */
  public int count() {
    return count;
  }

  public long period() {
    return period;
  }

  /** Returns a time in whole frames. */
  public int periods(long ticks) {
    return (int) Math.round((double) ticks / period);
  }

  /** Returns the times of the last frame before the hole. */
  public Stamp last() {
    return last;
  }

  /** Returns the times of the first frame after the hole. */
  public Stamp next() {
    return next;
  }

  /** Returns the latest presentation time before the hole, or that has been claimed since. */
  public long latestShown() {
    return latestShown;
  }

  /** Returns the presentation times that no frame has yet, in order. */
  public NavigableSet<Long> unclaimed() {
    return Collections.unmodifiableNavigableSet(unclaimed);
  }

  /** Returns the unclaimed time that is within half a frame of this one, if any. */
  public @Nullable Long near(long pts) {
    Long found = unclaimed.ceiling(pts - period / 2);
    return found != null && found <= pts + period / 2 ? found : null;
  }

  /** Keeps a time for a frame whose place in the decoding order is still to come. */
  public void reserve(long pts) {
    unclaimed.remove(pts);
  }

  /** Gives a time to the next frame in decoding order. */
  public void claim(long pts) {
    reserve(pts);
    latestShown = Math.max(latestShown, pts);
  }

  /** Returns the decoding time of one of so many frames that fill the hole. */
  public long dts(int index, int frames) {
    return last.dts() + (next.dts() - last.dts()) * (index + 1) / (frames + 1);
  }

  /** Returns a PES packet for one of so many frames that fill the hole, in decoding order. */
  public Pes packet(int index, int frames, long pts, byte[] payload) {
    long dts = dts(index, frames);
    return Pes.of(Math.abs(pts - dts) < period / 4 ? dts : Math.max(pts, dts), dts, payload);
  }
}
