package io.mendcast.benchmarks.backup;

import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;

/** The frames that one player has shown. The main input's are dark, and the backup's are bright. */
final class Showing {
  private record Frame(long millis, boolean backup) {}

  private final List<Frame> frames = new CopyOnWriteArrayList<>();

  /** Takes a frame's time by the calendar, and its brightness from 0 to 255. */
  void add(long millis, int brightness) {
    frames.add(new Frame(millis, brightness > 127));
  }

  /** Tells whether it has shown some frames of an input since a time. */
  boolean hasShown(boolean backup, long sinceMillis) {
    return frames.stream().filter(at -> at.millis > sinceMillis && at.backup == backup).count()
        > 10;
  }

  /** Returns the longest that a picture stood, of those that were replaced between two times. */
  long longestStillMillis(long fromMillis, long toMillis) {
    long longest = 0;
    Frame last = null;
    for (Frame frame : frames) {
      if (last != null && frame.millis > fromMillis && frame.millis <= toMillis) {
        longest = Math.max(longest, frame.millis - last.millis);
      }
      last = frame;
    }
    return longest;
  }

  /** Returns how often it went from one input to the other. */
  int changes() {
    int changes = 0;
    for (int i = 1; i < frames.size(); i++) {
      changes += frames.get(i).backup == frames.get(i - 1).backup ? 0 : 1;
    }
    return changes;
  }
}
