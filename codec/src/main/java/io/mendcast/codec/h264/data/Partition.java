package io.mendcast.codec.h264.data;

import java.util.ArrayList;
import java.util.List;

/** A part of a macroblock that has one motion, in 4x4 blocks. */
record Partition(int x, int y, int width, int height) {
  static final Partition WHOLE = new Partition(0, 0, 4, 4);
  static final List<Partition> QUARTERS = WHOLE.split(2, 2);

  /** Returns the parts of this one that have a given size, in the order of the stream. */
  List<Partition> split(int partWidth, int partHeight) {
    List<Partition> parts = new ArrayList<>(4);
    for (int top = y; top < y + height; top += partHeight) {
      for (int left = x; left < x + width; left += partWidth) {
        parts.add(new Partition(left, top, partWidth, partHeight));
      }
    }
    return parts;
  }

  /** Returns a bit for each of its blocks, numbered row by row. */
  int mask() {
    return (((1 << width) - 1) * (0x1111 >> (16 - 4 * height))) << (4 * y + x);
  }
}
