package io.mendcast.codec.h264.data;

import io.mendcast.codec.entropy.Rbsp;
import io.mendcast.codec.h264.intra.IntraPicture;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/** Reads the data of one slice (7.3.4), whole or cut short, as far as its macroblocks are whole. */
public final class SliceReader {
  /** How the reading of a slice ended. */
  public enum Ending {
    /** With the slice, at its stop bit. */
    STOP_BIT,
    /** In a macroblock whose bits are not all there. */
    CUT,
    /** At something that the standard does not allow. */
    INVALID
  }

  /**
   * What was read.
   *
   * @param end the macroblock after the last whole one
   * @param position the state after that last one, if there is any
   */
  public record Extent(Ending ending, int end, SliceWriter.@Nullable Position position) {}

  final Rbsp bits;
  final SliceFormat format;
  final Macroblocks grid;
  final SyntaxReader syntax;

  /** The data start at a bit position, just after the header. The size is in macroblocks. */
  public SliceReader(Rbsp bits, int start, SliceFormat format, int width, int height) {
    this.bits = bits;
    this.format = format;
    bits.seek(start);
    grid = new Macroblocks(width, height, format.firstMacroblock());
    syntax =
        format.cabac() ? new CabacReader(bits, format, grid) : new CavlcReader(bits, format, grid);
  }

  /** Reads the slice, and keeps its motion. */
  public Extent read(SliceReferences references, PictureMotion motion) {
    MacroblockReader macroblocks = new MacroblockReader(syntax, format, references, grid);
    short[][] distances = references.distances();
    SliceWriter.Position whole = null;
    for (int address = format.firstMacroblock(); address < grid.size; address++) {
      if (motion.has(address)) {
        return new Extent(Ending.INVALID, address, whole); // It runs into another slice.
      }
      int start = bits.position();
      grid.enter(address);
      macroblocks.read();
      SliceWriter.Position after = syntax.position();
      if (after == null || bits.isRejected()) {
        return new Extent(after == null ? Ending.CUT : Ending.INVALID, address, whole);
      }
      whole = after;
      motion.keep(grid, distances, bits.position() - start);
      if (syntax.endsSlice()) {
        return new Extent(
            syntax.isAtStopBit() ? Ending.STOP_BIT : Ending.INVALID, address + 1, whole);
      }
    }
    return new Extent(Ending.INVALID, Math.max(grid.size, format.firstMacroblock()), whole);
  }

  /** Decodes the macroblocks before {@code end}, which are known to be whole. */
  public void decode(int end, int chromaQpOffset, IntraPicture picture) {
    picture.startSlice(format.firstMacroblock(), format.qp(), chromaQpOffset);
    advanceTo(end, address -> picture.decode(address, grid.content));
  }

  /** Reads the macroblocks before {@code end}, which are known to be whole, and stays there. */
  void advanceTo(int end, IntConsumer afterEach) {
    MacroblockReader macroblocks =
        new MacroblockReader(syntax, format, SliceReferences.UNKNOWN, grid);
    for (int address = format.firstMacroblock(); address < end; address++) {
      if (address > format.firstMacroblock()) {
        syntax.endsSlice();
      }
      grid.enter(address);
      macroblocks.read();
      afterEach.accept(address);
    }
  }
}
