package io.mendcast.concealment.pes;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Tells a scene cut from motion, by two intra pictures. Motion moves the colours about, and a cut
 * changes them, so it compares the colours in order of size and not place by place.
 */
public final class SceneCut {
  /**
   * How far the colours must have moved, as a sum over the planes, with chroma counted double.
   * Motion within a view gives up to 20, and most cuts over 70. A pan to another view is like a
   * cut.
   */
  private static final int MIN_CHANGE = 30;

  private final List<int[]> before = new ArrayList<>();
  private final List<int[]> after = new ArrayList<>();

  /** Adds a macroblock that both pictures have, by its mean luma, blue and red from 0 to 255. */
  public void add(int[] earlier, int[] later) {
    before.add(earlier);
    after.add(later);
  }

  public boolean isLikely() {
    return change(0) + 2 * (change(1) + change(2)) > (long) MIN_CHANGE * before.size();
  }

  private long change(int plane) {
    int[] earlier = before.stream().mapToInt(means -> means[plane]).sorted().toArray();
    int[] later = after.stream().mapToInt(means -> means[plane]).sorted().toArray();
    return IntStream.range(0, earlier.length).mapToLong(i -> Math.abs(earlier[i] - later[i])).sum();
  }
}
