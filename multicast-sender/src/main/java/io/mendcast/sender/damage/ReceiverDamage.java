package io.mendcast.sender.damage;

import io.mendcast.codec.frames.Frame;
import java.util.BitSet;
import java.util.Collections;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeSet;

/** The frames that one receiver has lost part of, and those that this has damaged. */
final class ReceiverDamage {
  /** Older frames matter little: the newer ones mostly damage the same frames to come. */
  private static final int MAX_FRAMES = 64;

  private final NavigableSet<Long> confirmedLosses = new TreeSet<>();
  private final NavigableSet<Long> damaged = new TreeSet<>();
  private int standsFor = 1;

  void confirmLoss(Frame frame) {
    add(confirmedLosses, frame);
  }

  Set<Long> confirmedLosses() {
    return Collections.unmodifiableSet(confirmedLosses);
  }

  /** Returns how many receivers had these very losses, when it was last heard. */
  int standsFor() {
    return standsFor;
  }

  /** Follows its losses through the frames of the next window. Returns how many that damages. */
  int follow(WindowLosses window, WindowLosses.Row row) {
    standsFor = row.count > 0 ? row.count : standsFor;
    if (damaged.isEmpty() && row.missing.isEmpty()) {
      return 0;
    }
    int added = 0;
    for (Map.Entry<Frame, BitSet> frame : window.frames().entrySet()) {
      boolean hit = frame.getValue().intersects(row.missing);
      for (long reference : frame.getKey().references()) {
        hit = hit || damaged.contains(reference);
      }
      added += hit && add(damaged, frame.getKey()) ? 1 : 0;
    }
    return added;
  }

  private static boolean add(NavigableSet<Long> ids, Frame frame) {
    boolean added = ids.add(frame.id());
    if (ids.size() > MAX_FRAMES) {
      ids.pollFirst();
    }
    return added;
  }
}
