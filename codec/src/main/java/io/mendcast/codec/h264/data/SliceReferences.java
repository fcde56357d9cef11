package io.mendcast.codec.h264.data;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The pictures that a slice refers to. A time is a picture order count, from any origin.
 *
 * @param time that of the slice's own picture
 * @param lists the time of each entry of the two reference lists
 * @param colocated the motion of the first picture of list 1, for direct prediction, if known
 */
public record SliceReferences(
    int time, List<List<Integer>> lists, @Nullable PictureMotion colocated) {

  private static final int MAX_ENTRIES = 32;

  /** For a reader that is after the syntax only. */
  public static final SliceReferences UNKNOWN =
      new SliceReferences(0, List.of(List.of(), List.of()), null);

  /** Returns the time of an entry, or the picture's own if the entry is missing. */
  int timeOf(int list, int index) {
    return index >= 0 && index < lists.get(list).size() ? lists.get(list).get(index) : time;
  }

  /** Returns the picture's time less that of each possible entry of each list. */
  short[][] distances() {
    short[][] distances = new short[2][MAX_ENTRIES];
    for (int list = 0; list < 2; list++) {
      for (int index = 0; index < MAX_ENTRIES; index++) {
        distances[list][index] = (short) (time - timeOf(list, index));
      }
    }
    return distances;
  }
}
