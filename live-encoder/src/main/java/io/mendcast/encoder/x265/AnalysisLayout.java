package io.mendcast.encoder.x265;

import static com.google.common.base.Preconditions.checkState;
import static io.mendcast.encoder.binding.NativeLibraries.cleared;

import com.sun.jna.Memory;
import com.sun.jna.Pointer;
import io.mendcast.encoder.blocks.Block;
import io.mendcast.encoder.blocks.Block.Kind;
import io.mendcast.encoder.blocks.Blocks;
import io.mendcast.encoder.blocks.Grid;
import io.mendcast.encoder.blocks.Slices;
import io.mendcast.encoder.blocks.VectorCode;
import io.mendcast.encoder.settings.PictureFormat;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import org.jspecify.annotations.Nullable;

/**
 * All that is known of x265's stored analysis, at reuse level 10. x265.h names the fields, but not
 * what they hold: a list for each property of a block, with an entry for each block in coding
 * order, and for each square beyond the picture's edge. Only the intra directions have an entry for
 * every 4 by 4 pixels.
 */
final class AnalysisLayout implements AutoCloseable {
  /** In x265_param. No option sets these. */
  private static final int USES_FILE = 860, NO_LOOKAHEAD = 880;

  /** In x265_analysis_data. */
  private static final int ORDER = 12, TYPE = 16, TREES = 20, PARTS = 24, ENTRIES = 28;

  private static final int WEIGHTS = 12_336, INTER = 12_344, INTRA = 12_352;
  private static final int IS_KEY = 14_408, SAVED_SETTINGS = 15_456;

  /** The lists, by their place among the pointers of x265_analysis_inter_data. */
  private static final int DEPTHS = 1, KINDS = 2, SHAPES = 3, MERGED = 4, LISTS = 5, INDEXES = 6;

  private static final int REFERENCES = 8, VECTORS = 10, INTER_POINTERS = 14;

  /** And of x265_analysis_intra_data, which here follows it. */
  private static final int MODES = 1, CHROMA_MODES = 3;

  private static final int POINTERS = INTER_POINTERS + 5;
  private static final int KIND_INTER = 1, KIND_INTRA = 2, KIND_SKIP = 5, SHAPE_QUARTERS = 3;
  private static final int PARTS_IN_TREE = parts(Grid.TREE);

  /** The pointers, and then zeros for the weights of prediction, which is off. */
  private static final int HEAD_BYTES = 256;

  private final PictureFormat format;
  private final Grid grid;
  private final Slices slices;
  private final int listBytes;
  private final Memory memory;
  private final ByteBuffer lists;
  private int order;

  /** Makes room for the analysis of one frame. */
  AnalysisLayout(PictureFormat format, Slices slices) {
    this.slices = slices;
    this.format = format;
    grid = Grid.of(format);
    // That is 4 bytes for each entry, so the vectors take the room of the unused list after theirs.
    listBytes = grid.trees() * PARTS_IN_TREE;
    memory = cleared(HEAD_BYTES + POINTERS * listBytes);
    lists = memory.getByteBuffer(HEAD_BYTES, (long) POINTERS * listBytes);
    lists.order(ByteOrder.nativeOrder());
    for (int list = 0; list < POINTERS; list++) {
      memory.setPointer((long) list * Long.BYTES, memory.share(HEAD_BYTES + list * listBytes));
    }
  }

  /** Makes x265 pass analysis in memory, and perhaps leave out its own look at each picture. */
  static void configure(Pointer param, boolean lookahead) {
    checkState(param.getInt(USES_FILE) == 1, "its settings are laid out otherwise");
    param.setInt(USES_FILE, 0);
    param.setInt(NO_LOOKAHEAD, lookahead ? 0 : 1);
  }

  /** Reads the analysis of a P frame. */
  static Blocks read(Pointer analysis, Grid grid) {
    return Blocks.divide(grid, new Reader(analysis, grid));
  }

  /** Writes the analysis of the next frame: these blocks, or a key frame that is searched anew. */
  void write(Pointer analysis, @Nullable Blocks frame) {
    analysis.setInt(ORDER, order++);
    analysis.setInt(TYPE, frame == null ? X265Encoder.TYPE_IDR : X265Encoder.TYPE_P);
    analysis.setInt(IS_KEY, frame == null ? 1 : 0);
    analysis.setInt(TREES, grid.trees());
    analysis.setInt(PARTS, PARTS_IN_TREE);
    analysis.setPointer(INTER, memory);
    analysis.setPointer(INTRA, memory.share(INTER_POINTERS * Long.BYTES));
    analysis.setPointer(WEIGHTS, memory.share(POINTERS * Long.BYTES));
    // x265_analysis_validate: references, reuse level, size, key frame intervals, block sizes.
    int[] saved = {1, 10, format.width(), format.height(), Integer.MAX_VALUE, 1, 0, 0, 0};
    analysis.write(SAVED_SETTINGS, saved, 0, saved.length);
    analysis.write(SAVED_SETTINGS + 4L * saved.length, new int[] {Grid.TREE, Grid.CELL}, 0, 2);
    for (int list : new int[] {MODES, CHROMA_MODES}) {
      memory.setMemory(HEAD_BYTES + (INTER_POINTERS + list) * listBytes, listBytes, (byte) -1);
    }
    if (frame == null) {
      analysis.setInt(ENTRIES, grid.trees()); // The other intra lists are never written.
    } else {
      Writer writer = new Writer(frame);
      grid.walk(writer);
      analysis.setInt(ENTRIES, writer.entry);
    }
  }

  @Override
  public void close() {
    memory.close();
  }

  private static int parts(int size) {
    return size * size / 16;
  }

  private static int depth(int size) {
    return Integer.numberOfTrailingZeros(Grid.TREE / size);
  }

  private static final class Reader implements Blocks.Divider {
    private final byte[] depths, kinds, shapes, modes;
    private final int[] vectors;
    private int entry;
    private int part;

    Reader(Pointer analysis, Grid grid) {
      int entries = analysis.getInt(ENTRIES);
      int parts = grid.trees() * PARTS_IN_TREE;
      checkState(
          analysis.getInt(TREES) == grid.trees() && entries > 0 && entries <= parts,
          "its analysis is laid out otherwise");
      Pointer[] inter = analysis.getPointer(INTER).getPointerArray(0, VECTORS + 1);
      depths = inter[DEPTHS].getByteArray(0, entries);
      kinds = inter[KINDS].getByteArray(0, entries);
      shapes = inter[SHAPES].getByteArray(0, entries);
      vectors = inter[VECTORS].getIntArray(0, 2 * entries);
      modes = analysis.getPointer(INTRA).getPointer(MODES * Long.BYTES).getByteArray(0, parts);
    }

    @Override
    public @Nullable Block blockAt(int x, int y, int size) {
      if (depths[entry] > depth(size)) {
        return null;
      }
      Block block;
      if (kinds[entry] != KIND_INTRA) {
        boolean skip = kinds[entry] == KIND_SKIP;
        block = Block.inter(x, y, size, skip, vectors[2 * entry], vectors[2 * entry + 1]);
      } else if (shapes[entry] == SHAPE_QUARTERS) {
        int four = ByteBuffer.wrap(modes).order(ByteOrder.LITTLE_ENDIAN).getInt(part);
        block = new Block(x, y, size, Kind.INTRA_QUARTERS, 0, 0, four);
      } else {
        block = new Block(x, y, size, Kind.INTRA, 0, 0, modes[part]);
      }
      pass(size);
      return block;
    }

    @Override
    public void pass(int size) {
      entry++;
      part += parts(size);
    }
  }

  private final class Writer implements Grid.Visitor {
    private final Blocks frame;
    private int entry;
    private int part;

    Writer(Blocks frame) {
      this.frame = frame;
    }

    @Override
    public boolean take(int x, int y, int size) {
      Block block = frame.at(x, y);
      if (block.size() < size) {
        return false;
      }
      boolean quarters = block.kind() == Kind.INTRA_QUARTERS;
      if (block.isIntra()) {
        for (int at = 0; at < parts(size); at++) {
          int mode = block.modes() >> (quarters ? Byte.SIZE * at : 0);
          lists.put((INTER_POINTERS + MODES) * listBytes + part + at, (byte) mode);
        }
        next(size, KIND_INTRA, quarters ? SHAPE_QUARTERS : 0);
        return true;
      }
      VectorCode code = VectorCode.of(block, frame, slices);
      put(MERGED, code.merged() ? 1 : 0);
      put(INDEXES, code.index());
      put(LISTS, 1);
      put(REFERENCES, 0);
      lists.putInt(VECTORS * listBytes + entry * Long.BYTES, block.dx());
      lists.putInt(VECTORS * listBytes + entry * Long.BYTES + Integer.BYTES, block.dy());
      // HEVC can only skip a block that is merged.
      next(size, block.kind() == Kind.SKIP && code.merged() ? KIND_SKIP : KIND_INTER, 0);
      return true;
    }

    @Override
    public void pass(int size) {
      next(size, 0, 0);
    }

    private void next(int size, int kind, int shape) {
      put(DEPTHS, depth(size));
      put(KINDS, kind);
      put(SHAPES, shape);
      entry++;
      part += parts(size);
    }

    private void put(int list, int value) {
      lists.put(list * listBytes + entry, (byte) value);
    }
  }
}
