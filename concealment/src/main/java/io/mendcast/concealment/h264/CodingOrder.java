package io.mendcast.concealment.h264;

import io.mendcast.concealment.pes.MissingTimes;
import java.util.ArrayList;
import java.util.List;

/** Guesses in which order lost frames were coded, and which of them were references. */
final class CodingOrder {
  static final int UNKNOWN = -1;

  /** A lost frame. An anchor is an I or P frame, which the B frames shown before it follow. */
  record Lost(long pts, boolean reference, boolean anchor) {}

  private CodingOrder() {}

  /**
   * Returns the frames in decoding order.
   *
   * @param times when they are shown, in order
   * @param references how many of them were references, or {@link #UNKNOWN}
   */
  static List<Lost> of(List<Long> times, int references, MissingTimes missing, History habits) {
    List<Lost> order = new ArrayList<>();
    List<Long> later = new ArrayList<>();
    for (long pts : times) {
      if (pts < missing.latestShown()) {
        order.add(new Lost(pts, false, false));
      } else {
        later.add(pts);
      }
    }
    int spare = references == UNKNOWN ? later.size() : references;
    List<List<Long>> groups = groups(later, missing.period() * (habits.longestBRun + 1));
    spare -= groups.size();
    for (List<Long> group : groups) {
      order.add(new Lost(group.get(group.size() - 1), true, true));
      List<Long> between = new ArrayList<>(group.subList(0, group.size() - 1));
      if (habits.hasReferenceB && spare > 0 && !between.isEmpty()) {
        order.add(new Lost(between.remove(between.size() / 2), true, false));
        spare--;
      }
      between.forEach(pts -> order.add(new Lost(pts, false, false)));
    }
    return references == UNKNOWN ? order : withReferences(order, references);
  }

  /** Splits times into runs that each end in an anchor, counting back from the last. */
  private static List<List<Long>> groups(List<Long> times, long longestTicks) {
    List<List<Long>> groups = new ArrayList<>();
    int end = times.size();
    for (int i = end - 1; i >= 0; i--) {
      // The margin keeps a period that is not whole ticks from adding a frame.
      if (i == 0 || times.get(end - 1) - times.get(i - 1) > longestTicks - longestTicks / 40) {
        groups.add(0, times.subList(i, end));
        end = i;
      }
    }
    return groups;
  }

  /** Makes frames references, or no longer, until frame_num comes out right. */
  private static List<Lost> withReferences(List<Lost> order, int references) {
    long excess = order.stream().filter(Lost::reference).count() - references;
    for (int i = 0; i < order.size() && excess != 0; i++) {
      Lost frame = order.get(i);
      if (frame.reference() == excess > 0) {
        order.set(i, new Lost(frame.pts(), !frame.reference(), frame.anchor()));
        excess -= Long.signum(excess);
      }
    }
    return order;
  }
}
