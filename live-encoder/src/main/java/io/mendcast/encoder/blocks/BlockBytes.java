package io.mendcast.encoder.blocks;

import static com.google.common.base.Preconditions.checkArgument;

import io.mendcast.encoder.blocks.Block.Kind;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;

/**
 * A picture's analysis as the bytes that a prepared recording stores. docs/reference/prepared.md
 * fixes them, and later releases must keep reading them.
 */
public final class BlockBytes {
  /** A square's first byte is {@link #SPLIT}, or one more than its kind's place here. */
  private static final List<Kind> KINDS =
      List.of(Kind.SKIP, Kind.INTER, Kind.INTRA, Kind.INTRA_QUARTERS);

  private static final int SPLIT = 0;

  private BlockBytes() {}

  /**
   * Returns the most that a frame can take: 5 bytes for each cell, the splits, and the quantiser.
   */
  public static int maxBytes(Grid grid) {
    return 6 * grid.cells();
  }

  /** Returns the bytes of a frame whose intra blocks all have their directions. */
  public static byte[] write(Analysis analysis) {
    Blocks frame = analysis.blocks();
    ByteBuffer out = ByteBuffer.allocate(maxBytes(frame.grid()));
    frame.grid().walk((x, y, size) -> write(frame.at(x, y), size, out));
    analysis.quantiser().ifPresent(quantiser -> out.put((byte) quantiser));
    return Arrays.copyOf(out.array(), out.position());
  }

  /**
   * Reads a frame. Whatever the bytes are, it returns blocks that are safe to give to x265, or
   * throws an {@link IllegalArgumentException}.
   */
  public static Analysis read(ByteBuffer in, Grid grid) {
    try {
      Blocks frame = Blocks.divide(grid, (x, y, size) -> read(in, x, y, size));
      OptionalInt quantiser =
          in.hasRemaining() ? OptionalInt.of(in.get() & 0xFF) : OptionalInt.empty();
      checkArgument(quantiser.orElse(0) <= Analysis.COARSEST, "a quantiser is out of range");
      checkArgument(!in.hasRemaining(), "there are more blocks than the picture has");
      return new Analysis(frame, quantiser);
    } catch (BufferUnderflowException e) {
      throw new IllegalArgumentException("there are fewer blocks than the picture has", e);
    }
  }

  private static boolean write(Block block, int size, ByteBuffer out) {
    if (block.size() < size) {
      out.put((byte) SPLIT);
      return false;
    }
    out.put((byte) (KINDS.indexOf(block.kind()) + 1));
    switch (block.kind()) {
      case SKIP, INTER -> out.putShort((short) block.dx()).putShort((short) block.dy());
      case INTRA -> out.put((byte) block.modes());
      case INTRA_QUARTERS -> out.putInt(Integer.reverseBytes(block.modes()));
    }
    return true;
  }

  private static @Nullable Block read(ByteBuffer in, int x, int y, int size) {
    int code = in.get() & 0xFF;
    if (code == SPLIT && size > Grid.CELL) {
      return null;
    }
    checkArgument(code != SPLIT && code <= KINDS.size(), "a block is of no known kind");
    Kind kind = KINDS.get(code - 1);
    if (kind == Kind.SKIP || kind == Kind.INTER) {
      return Block.inter(x, y, size, kind == Kind.SKIP, in.getShort(), in.getShort());
    }
    checkArgument(kind == Kind.INTRA || size == Grid.CELL, "a large block is in quarters");
    int modes = 0;
    for (int part = 0; part < (kind == Kind.INTRA ? 1 : 4); part++) {
      int mode = in.get() & 0xFF;
      checkArgument(mode <= Block.LAST_MODE, "an intra block has no known direction");
      modes |= mode << (Byte.SIZE * part);
    }
    return new Block(x, y, size, kind, 0, 0, modes);
  }
}
