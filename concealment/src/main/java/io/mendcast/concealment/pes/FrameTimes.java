package io.mendcast.concealment.pes;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The timestamps of the latest frames, from which those of lost frames follow. Times here are in 90
 * kHz ticks, and run on where the 33 bits of a timestamp wrap.
 */
public final class FrameTimes {
  /** The most frames that get a stand-in at one hole. More are an outage, or a jump in time. */
  public static final int MAX_LOST = 64;

  private static final int KEPT = 48;

  /** 240 frames a second. */
  private static final long MIN_PERIOD_TICKS = 375;

  /** When a frame is shown, and when it is decoded. */
  public record Stamp(long pts, long dts) {}

  private final Deque<Stamp> recent = new ArrayDeque<>();

  /** Adds the next frame in decoding order, if it has a time. */
  public void add(Pes pes) {
    Stamp stamp = stampOf(pes);
    if (stamp != null) {
      if (!recent.isEmpty() && stamp.dts() < recent.getLast().dts()) {
        recent.clear();
      }
      recent.add(stamp);
      if (recent.size() > KEPT) {
        recent.remove();
      }
    }
  }

  /** Returns a decoding time that is after the last frame's, and no later than the next one's. */
  public long earliestNext() {
    return recent.isEmpty() ? Pes.NO_TIME : recent.getLast().dts() + MIN_PERIOD_TICKS;
  }

  /** Returns the times of a packet, if it has them. */
  public @Nullable Stamp stampOf(Pes pes) {
    if (pes.pts() == Pes.NO_TIME || pes.dts() == Pes.NO_TIME) {
      return null;
    }
    long base = recent.isEmpty() ? pes.dts() : recent.getLast().dts();
    return new Stamp(
        base + Pes.ticksBetween(base, pes.pts()), base + Pes.ticksBetween(base, pes.dts()));
  }

  /**
   * Returns what is missing between the frames so far and those that follow, or null if their times
   * do not tell.
   *
   * @param first a frame that comes just before the hole and has not been added, if there is one
   */
  public @Nullable MissingTimes missing(@Nullable Pes first, List<Pes> following) {
    List<Stamp> before = new ArrayList<>(recent);
    Stream.ofNullable(first).map(this::stampOf).filter(Objects::nonNull).forEach(before::add);
    List<Stamp> after = following.stream().map(this::stampOf).filter(Objects::nonNull).toList();
    if (before.isEmpty() || after.isEmpty() || stampOf(following.get(0)) == null) {
      return null;
    }
    LongStream.Builder steps = LongStream.builder();
    for (List<Stamp> run : List.of(before, after)) {
      for (int i = 1; i < run.size(); i++) {
        steps.add(run.get(i).dts() - run.get(i - 1).dts());
      }
    }
    long[] sorted = steps.build().filter(step -> step > 0).sorted().toArray();
    if (sorted.length == 0) {
      return null;
    }
    long period = sorted[(sorted.length - 1) / 2];
    long span = after.get(0).dts() - before.get(before.size() - 1).dts();
    return span <= 0 || span > (MAX_LOST + 1) * period
        ? null
        : new MissingTimes(before, after, period);
  }
}
