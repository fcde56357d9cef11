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
  private long lastReferenceTs = -1;

  void confirmLoss(Frame frame) {
    add(confirmedLosses, frame);
    noteIfReference(frame);
  }

  /** Returns the first TS packet of its latest damaged frame that others may refer to, or -1. */
  long lastReferenceTs() {
    return lastReferenceTs;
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
      if (hit) {
        added += add(damaged, frame.getKey()) ? 1 : 0;
        noteIfReference(frame.getKey());
      }
    }
    return added;
  }

  private void noteIfReference(Frame frame) {
    if (frame.isReference()) {
      lastReferenceTs = Math.max(lastReferenceTs, frame.firstPacket());
    }
  }

  private static boolean add(NavigableSet<Long> ids, Frame frame) {
    boolean added = ids.add(frame.id());
    if (ids.size() > MAX_FRAMES) {
      ids.pollFirst();
    }
    return added;
  }
}
