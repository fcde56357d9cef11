package io.mendcast.concealment.h264;

import io.mendcast.codec.h264.data.SliceWriter;
import io.mendcast.codec.h264.intra.IntraPicture;
import io.mendcast.codec.h264.intra.MacroblockContent;
import io.mendcast.codec.h264.intra.SamplePlane;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Samples for the lost macroblocks of a small hole: the mean of the nearest known samples above,
 * below, left and right, each weighted by its closeness (Communicating Pictures, 11.8.2).
 */
final class Interpolation implements SliceWriter.Samples {
  /**
   * Samples take 386 bytes a macroblock, so a frame gets at most so many. That is about an I
   * frame's size again. The rest of a large hole is predicted from them.
   */
  private static final int MAX_MACROBLOCKS = 256;

  /** With no known macroblock within so many rows below, prediction from above does as well. */
  private static final int MAX_ROWS = 8;

  private static final int[][] DIRECTIONS = {{0, -1}, {0, 1}, {-1, 0}, {1, 0}};

  private final IntraPicture picture;
  private final int width;
  private final int height;
  private int left = MAX_MACROBLOCKS;

  /** The size is in macroblocks. */
  Interpolation(IntraPicture picture, int width, int height) {
    this.picture = picture;
    this.width = width;
    this.height = height;
  }

  @Override
  public byte @Nullable [] of(int macroblock) {
    int column = macroblock % width;
    int row = macroblock / width;
    int[] steps = new int[DIRECTIONS.length];
    Arrays.setAll(steps, i -> stepsToKnown(column, row, DIRECTIONS[i]));
    boolean nearKnown = (steps[1] > 0 && steps[1] <= MAX_ROWS) || steps[0] == 1;
    if (left == 0 || !nearKnown) {
      return null;
    }
    left--;
    byte[] samples = new byte[MacroblockContent.SAMPLES];
    int next = 0;
    for (SamplePlane plane : picture.planes()) {
      int side = plane.side();
      for (int i = 0; i < side * side; i++) {
        // The profiles without High in their name forbid a sample of 0.
        int value = sample(plane, side * column + i % side, side * row + i / side, steps);
        samples[next++] = (byte) Math.max(1, value);
      }
    }
    return samples;
  }

  /** Returns how far the nearest decoded macroblock is in a direction, or 0 if there is none. */
  private int stepsToKnown(int column, int row, int[] direction) {
    for (int steps = 1; ; steps++) {
      int x = column + steps * direction[0];
      int y = row + steps * direction[1];
      if (x < 0 || x >= width || y < 0 || y >= height) {
        return 0;
      }
      if (picture.has(y * width + x)) {
        return steps;
      }
    }
  }

  private int sample(SamplePlane plane, int x, int y, int[] steps) {
    int side = plane.side();
    float sum = 0;
    float weight = 0;
    for (int i = 0; i < steps.length; i++) {
      if (steps[i] > 0) {
        int dx = DIRECTIONS[i][0];
        int dy = DIRECTIONS[i][1];
        int within = (dx == 0 ? y : x) % side;
        int distance = (steps[i] - 1) * side + (dx + dy < 0 ? within + 1 : side - within);
        sum += blurred(plane, x + dx * distance, y + dy * distance, dx == 0, distance) / distance;
        weight += 1f / distance;
      }
    }
    return Math.round(sum / weight);
  }

  /** Detail does not carry far, so a distant edge is averaged along its length. */
  private float blurred(SamplePlane plane, int x, int y, boolean across, int distance) {
    int side = plane.side();
    int reach = Math.min(distance, side);
    int sum = 0;
    int count = 0;
    for (int i = -reach; i <= reach; i += Math.max(1, reach / 2)) {
      int u = across ? x + i : x;
      int v = across ? y : y + i;
      if (u >= 0 && v >= 0 && u < side * width && picture.has(v / side * width + u / side)) {
        sum += plane.get(u, v);
        count++;
      }
    }
    return count == 0 ? plane.get(x, y) : (float) sum / count;
  }
}
