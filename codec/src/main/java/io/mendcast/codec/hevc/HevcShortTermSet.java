package io.mendcast.codec.hevc;

import io.mendcast.codec.frames.BitReader;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/** A short-term reference picture set of HEVC (7.3.7): past pictures nearest first, then future. */
record HevcShortTermSet(List<Entry> entries) {
  static final int MAX_PICTURES = 16;
  static final HevcShortTermSet EMPTY = new HevcShortTermSet(List.of());

  private static final int MAX_DELTA = 32_767;
  private static final Comparator<Entry> ORDER =
      Comparator.comparing((Entry entry) -> entry.delta() > 0)
          .thenComparingInt(entry -> Math.abs(entry.delta()));

  /** A picture, by its distance in output order, that is used now or only kept for later. */
  record Entry(int delta, boolean used) {}

  /** Reads a set, which may be coded as a change to one of the earlier ones. */
  static HevcShortTermSet read(BitReader in, List<HevcShortTermSet> earlier, boolean inSlice) {
    List<Entry> entries = new ArrayList<>();
    if (!earlier.isEmpty() && in.flag()) {
      int back = inSlice ? in.ue(earlier.size() - 1) : 0;
      readPredicted(in, earlier.get(earlier.size() - 1 - back), entries);
    } else {
      int past = in.ue(MAX_PICTURES);
      int future = in.ue(MAX_PICTURES);
      readRun(in, past, -1, entries);
      readRun(in, future, 1, entries);
    }
    if (entries.size() > MAX_PICTURES) {
      in.reject();
      return EMPTY;
    }
    return new HevcShortTermSet(entries);
  }

  private static void readRun(BitReader in, int count, int sign, List<Entry> entries) {
    int delta = 0;
    for (int i = 0; i < count; i++) {
      delta += sign * (in.ue(MAX_DELTA) + 1);
      entries.add(new Entry(delta, in.flag()));
    }
  }

  private static void readPredicted(BitReader in, HevcShortTermSet base, List<Entry> entries) {
    int shift = (in.flag() ? -1 : 1) * (in.ue(MAX_DELTA) + 1);
    for (int i = 0; i <= base.entries.size(); i++) {
      int delta = shift + (i < base.entries.size() ? base.entries.get(i).delta() : 0);
      boolean used = in.flag();
      if ((used || in.flag()) && delta != 0) {
        entries.add(new Entry(delta, used));
      }
    }
    entries.sort(ORDER);
  }
}
