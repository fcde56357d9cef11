package io.mendcast.codec.h264.data;

import io.mendcast.codec.entropy.CabacEncoder;
import io.mendcast.codec.entropy.CabacModel;
import io.mendcast.codec.entropy.Rbsp;
import io.mendcast.codec.frames.BitBuffer;
import io.mendcast.codec.frames.FrameType;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Writes the data of a slice, up to its stop bit, after a header that is in a buffer. */
public final class SliceWriter {
  /** A place between two macroblocks: the bits read, and the arithmetic decoder's registers. */
  public record Position(int bit, int range, int offset) {}

  /** The motion to write. */
  public interface Vectors {
    /** Returns the {@link MotionVector} from an 8x8 block to the one picture of a list. */
    int of(int list, int column, int row);
  }

  /** The intra macroblocks to write. */
  public interface Samples {
    Samples NONE = macroblock -> null;

    /** Returns 8-bit samples for I_PCM, or null to go on from those before it in its slice. */
    byte @Nullable [] of(int macroblock);
  }

  private SliceWriter() {}

  /** Copies the data of a slice from their start to a position, and ends the slice there. */
  public static void cut(BitBuffer out, Rbsp bits, int start, boolean cabac, Position end) {
    copy(out, bits, start, cabac, end.bit());
    if (cabac) {
      new CabacEncoder(out, new CabacModel(), end.range(), end.offset()).finish();
    } else {
      out.flag(true);
    }
  }

  /**
   * Copies the macroblocks of a slice before {@code from}, and adds intra macroblocks up to {@code
   * to}. They must be in the same slice, because intra prediction does not cross its edge.
   *
   * @param unread a reader of the slice that has not been used
   */
  public static void extend(
      BitBuffer out, SliceReader unread, int start, int from, int to, Samples samples) {
    unread.advanceTo(from, address -> {});
    copy(out, unread.bits, start, unread.format.cabac(), unread.bits.position());
    writeIntra(unread.syntax.resume(out), unread.grid, from, to, samples);
  }

  /**
   * Writes a slice of intra macroblocks that ends before {@code to}. Without samples it is grey.
   */
  public static void intra(
      BitBuffer out, SliceFormat format, int width, int height, int to, Samples samples) {
    Macroblocks grid = new Macroblocks(width, height, format.firstMacroblock());
    writeIntra(open(out, format, grid), grid, format.firstMacroblock(), to, samples);
  }

  /** Writes a P or B slice that ends before {@code to}, with one picture in each list. */
  public static void predicted(
      BitBuffer out, SliceFormat format, int width, int height, int to, Vectors vectors) {
    Macroblocks grid = new Macroblocks(width, height, format.firstMacroblock());
    VectorPredictor predictor = new VectorPredictor(grid);
    SyntaxWriter syntax = open(out, format, grid);
    int[][] wanted = new int[format.type() == FrameType.B ? 2 : 1][4];
    for (int address = format.firstMacroblock(); address < to; address++) {
      grid.enter(address);
      boolean quarters = false;
      for (int list = 0; list < wanted.length; list++) {
        for (int quarter = 0; quarter < 4; quarter++) {
          wanted[list][quarter] =
              vectors.of(list, 2 * grid.column + (quarter & 1), 2 * grid.row + (quarter >> 1));
          quarters |= wanted[list][quarter] != wanted[list][0];
        }
      }
      boolean skipped = wanted.length == 1 && !quarters && wanted[0][0] == predictor.skipVector();
      syntax.start(skipped);
      if (skipped) {
        grid.mark(Macroblocks.SKIPPED);
        grid.setReference(0, Partition.WHOLE, 0, false);
        grid.setVector(0, Partition.WHOLE, wanted[0][0], 0, 0);
      } else {
        syntax.interType(quarters);
        writeVectors(
            syntax, grid, quarters ? Partition.QUARTERS : List.of(Partition.WHOLE), wanted);
        syntax.emptyPattern();
      }
    }
    syntax.finish();
  }

  private static void writeVectors(
      SyntaxWriter syntax, Macroblocks grid, List<Partition> parts, int[][] wanted) {
    VectorPredictor predictor = new VectorPredictor(grid);
    for (int list = 0; list < wanted.length; list++) {
      grid.setReference(list, Partition.WHOLE, 0, false);
      int done = 0;
      for (int i = 0; i < parts.size(); i++) {
        Partition part = parts.get(i);
        int predicted = predictor.predict(list, part, 0, done);
        int x = MotionVector.x(wanted[list][i]) - MotionVector.x(predicted);
        int y = MotionVector.y(wanted[list][i]) - MotionVector.y(predicted);
        syntax.vectorDifference(list, part, 0, x);
        syntax.vectorDifference(list, part, 1, y);
        grid.setVector(list, part, wanted[list][i], x, y);
        done |= part.mask();
      }
    }
  }

  private static void writeIntra(
      SyntaxWriter syntax, Macroblocks grid, int from, int to, Samples samples) {
    for (int address = from; address < to; address++) {
      grid.enter(address);
      grid.mark(Macroblocks.INTRA);
      syntax.start(false);
      byte[] given = samples.of(address);
      if (given == null) {
        // A stream may forbid intra prediction from an inter macroblock.
        boolean vertical = grid.aboveIs(Macroblocks.INTRA);
        syntax.plainIntra(vertical);
        grid.mark(vertical ? Macroblocks.CHROMA_MODE_NOT_DC : 0);
      } else {
        syntax.pcm(given);
        grid.markPcm();
      }
    }
    syntax.finish();
  }

  private static SyntaxWriter open(BitBuffer out, SliceFormat format, Macroblocks grid) {
    return format.cabac()
        ? new CabacWriter(new CabacEncoder(out.align(true), format.cabacModel()), format, grid, -2)
        : new CavlcWriter(out, format, grid, false);
  }

  /** Copies the data of a slice from their start to a bit position. */
  public static void copy(BitBuffer out, Rbsp bits, int start, boolean cabac, int end) {
    bits.copyTo(cabac ? out.align(true) : out, cabac ? (start + 7) & ~7 : start, end);
  }
}
