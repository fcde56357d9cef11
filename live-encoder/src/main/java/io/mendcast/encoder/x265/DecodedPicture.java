package io.mendcast.encoder.x265;

import static com.google.common.base.Preconditions.checkState;

import com.sun.jna.Memory;
import com.sun.jna.Pointer;
import io.mendcast.encoder.blocks.Area;
import io.mendcast.encoder.blocks.Grid;
import java.nio.ByteBuffer;

/**
 * A copy of a frame as a decoder has it. x265 has no call that chooses a reference, but it hands
 * out the very memory that it predicts the next frame from. Putting an older frame there makes it
 * the reference. This class alone knows the margins that x265 keeps around each plane.
 */
public final class DecodedPicture implements AutoCloseable {
  private static final int MARGIN_ACROSS = Grid.TREE + 32;
  private static final int MARGIN_DOWN = Grid.TREE + 16;

  private final Grid grid;
  private final Memory memory;

  /** Makes room for one. */
  public DecodedPicture(Grid grid) {
    this.grid = grid;
    memory = new Memory(start(3));
  }

  /** Returns a pixel of plane 0, 1 or 2. */
  public int sample(int plane, int x, int y) {
    return memory.getByte(start(plane) + origin(plane) + (long) y * stride(plane) + x) & 0xFF;
  }

  /** Returns the cells in which any pixel differs from another frame's. */
  public Area changedSince(DecodedPicture other) {
    Area changed = new Area(grid);
    for (int plane = 0; plane < 3; plane++) {
      ByteBuffer now = own(plane);
      ByteBuffer before = other.own(plane);
      int scale = plane == 0 ? 1 : 2;
      for (int y = 0; y < grid.height() / scale; y++) {
        int line = (int) origin(plane) + y * stride(plane);
        for (int x = 0; x < grid.width() / scale; x += Integer.BYTES) {
          if (now.getInt(line + x) != before.getInt(line + x)) {
            changed.add(x * scale, y * scale, 1, 1);
          }
        }
      }
    }
    return changed;
  }

  @Override
  public void close() {
    memory.close();
  }

  void copyFrom(Pointer[] planes, int[] strides) {
    for (int plane = 0; plane < 3; plane++) {
      own(plane).put(withMargins(planes, strides, plane));
    }
  }

  void copyTo(Pointer[] planes, int[] strides) {
    for (int plane = 0; plane < 3; plane++) {
      withMargins(planes, strides, plane).put(own(plane));
    }
  }

  private ByteBuffer own(int plane) {
    return memory.getByteBuffer(start(plane), bytes(plane));
  }

  private ByteBuffer withMargins(Pointer[] planes, int[] strides, int plane) {
    checkState(strides[plane] == stride(plane), "its pictures have other margins");
    return planes[plane].getByteBuffer(-origin(plane), bytes(plane));
  }

  private int stride(int plane) {
    return halved(plane, grid.treeColumns() * Grid.TREE) + 2 * MARGIN_ACROSS;
  }

  private long origin(int plane) {
    return (long) halved(plane, MARGIN_DOWN) * stride(plane) + MARGIN_ACROSS;
  }

  private long bytes(int plane) {
    return (long) stride(plane) * halved(plane, grid.treeRows() * Grid.TREE + 2 * MARGIN_DOWN);
  }

  private long start(int plane) {
    return plane == 0 ? 0 : bytes(0) + (plane - 1) * bytes(1);
  }

  private static int halved(int plane, int pixels) {
    return plane == 0 ? pixels : pixels / 2;
  }
}
