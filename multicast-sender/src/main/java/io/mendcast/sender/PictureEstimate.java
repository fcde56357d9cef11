package io.mendcast.sender;

import io.mendcast.codec.frames.Frame;
import java.util.ArrayDeque;
import java.util.BitSet;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;
import java.util.NavigableSet;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * Estimates the share of frames that receivers have intact, by following their final losses through
 * the frames' references.
 */
final class PictureEstimate {
  /** About ten seconds at the default latency: longer is steadier, shorter follows a change. */
  private static final int MAX_WINDOWS = 16;

  /** References reach no further back than this many damaged frames. */
  private static final int MAX_DAMAGED = 64;

  /** One window, for the mean of the receivers that were looked at. */
  private static final class Score {
    double frames;
    double damaged;
    double packets;
    double missing;
    boolean sampled;
  }

  private record Damage(NavigableSet<Long> frames, int receivers) {}

  private final Deque<Score> scores = new ArrayDeque<>();

  /** By receiver, for those whose damage went on into the last window. */
  private Map<Long, Damage> damages = new HashMap<>();

  private long lastFrame = -1;

  /** Takes the next window, once no report can cover it any more. */
  void add(WindowTrace window, int receivers) {
    window.rows.forEach(
        (id, row) ->
            damages.compute(
                id,
                (key, old) -> new Damage(old == null ? new TreeSet<>() : old.frames, row.count)));
    Score score = new Score();
    score.sampled = window.sampled;
    double counted = 0;
    Map<Long, Damage> lasting = new HashMap<>();
    for (Map.Entry<Long, Damage> each : damages.entrySet()) {
      WindowTrace.Row row = window.rows.getOrDefault(each.getKey(), new WindowTrace.Row());
      Damage damage = each.getValue();
      int damaged = spread(damage.frames, row.missing, window);
      if (damaged > 0 && lasting.size() < 4 * WindowTrace.MAX_ROWS) {
        lasting.put(each.getKey(), damage);
      }
      if (!window.sampled || row.confirmed) {
        counted += damage.receivers;
        score.damaged += (double) damage.receivers * damaged;
        score.missing += (double) damage.receivers * row.missing.cardinality();
      }
    }
    damages = lasting;
    counted = window.sampled ? counted : Math.max(counted, receivers);
    score.frames = countNewFrames(window);
    score.packets = window.packets();
    if (counted == 0) {
      return;
    }
    score.damaged /= counted;
    score.missing /= counted;
    scores.add(score);
    if (scores.size() > MAX_WINDOWS) {
      scores.remove();
    }
  }

  /** Returns the estimate, given the share of packets that the whole audience says it left out. */
  @Nullable Double framesIntact(double meanResidual) {
    Score sum = new Score();
    for (Score score : scores) {
      sum.frames += score.frames;
      sum.damaged += score.damaged;
      sum.packets += score.packets;
      sum.missing += score.missing;
      sum.sampled |= score.sampled;
    }
    if (sum.frames == 0) {
      return null;
    }
    // A sample holds only receivers that lack something. It stands for as much of the audience as
    // it takes to explain the audience's losses.
    double share =
        sum.sampled && sum.missing > 0 ? Math.min(1, meanResidual * sum.packets / sum.missing) : 1;
    return 1 - share * Math.min(1, sum.damaged / sum.frames);
  }

  /** Adds the window's damaged frames to a receiver's, and returns how many are new. */
  private static int spread(NavigableSet<Long> damaged, BitSet missing, WindowTrace window) {
    if (damaged.isEmpty() && missing.isEmpty()) {
      return 0;
    }
    int added = 0;
    for (Map.Entry<Frame, BitSet> frame : window.frames.entrySet()) {
      boolean hit = frame.getValue().intersects(missing);
      for (long reference : frame.getKey().references()) {
        hit = hit || damaged.contains(reference);
      }
      added += hit && damaged.add(frame.getKey().id()) ? 1 : 0;
      if (damaged.size() > MAX_DAMAGED) {
        damaged.pollFirst();
      }
    }
    return added;
  }

  /** A frame that spans two windows counts in the first. */
  private int countNewFrames(WindowTrace window) {
    long before = lastFrame;
    int count = 0;
    for (Frame frame : window.frames.keySet()) {
      count += frame.id() > before ? 1 : 0;
      lastFrame = Math.max(lastFrame, frame.id());
    }
    return count;
  }
}
