package io.mendcast.codec.h264.intra;

import com.google.common.primitives.Ints;
import io.mendcast.codec.h264.intra.BlockEdge.Sides;
import io.mendcast.codec.h264.intra.MacroblockContent.Kind;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntBinaryOperator;
import java.util.stream.IntStream;

/**
 * The samples of a picture's intra macroblocks, before the deblocking filter. They are exact in an
 * I picture. Any other macroblock gets the mean of its neighbours, so those after it are only near.
 */
public final class IntraPicture {
  private static final int QP_RANGE = 52;

  /** QPc for a luma quantiser of 30 and above (table 8-15). */
  private static final int[] CHROMA_QPS = {
    29, 30, 31, 32, 32, 33, 34, 34, 35, 35, 36, 36, 37, 37, 37, 38, 38, 38, 39, 39, 39, 39
  };

  private final int width;
  private final List<SamplePlane> planes;
  private final BitSet decoded = new BitSet();

  /** The prediction mode of each 4x4 block of luma. */
  private final SamplePlane modes;

  private int firstOfSlice;
  private int qp;
  private int chromaQpOffset;
  private int column;
  private int row;

  /** The size is in macroblocks. */
  public IntraPicture(int width, int height) {
    this.width = width;
    planes = IntStream.of(16, 8, 8).mapToObj(side -> new SamplePlane(width, height, side)).toList();
    modes = new SamplePlane(width, height, 4);
  }

  /** Returns luma, blue and red. */
  public List<SamplePlane> planes() {
    return planes;
  }

  /** Tells whether a macroblock has been decoded. */
  public boolean has(int macroblock) {
    return decoded.get(macroblock);
  }

  /** Returns the mean of a macroblock in each plane. */
  public int[] means(int macroblock) {
    int[] means = new int[planes.size()];
    for (int i = 0; i < means.length; i++) {
      int side = planes.get(i).side();
      for (int at = 0; at < side * side; at++) {
        means[i] +=
            planes
                .get(i)
                .get(macroblock % width * side + at % side, macroblock / width * side + at / side);
      }
      means[i] /= side * side;
    }
    return means;
  }

  public void startSlice(int firstMacroblock, int sliceQp, int chromaOffset) {
    firstOfSlice = firstMacroblock;
    qp = sliceQp;
    chromaQpOffset = chromaOffset;
  }

  /** Decodes the next macroblock of the slice, and clears its content. */
  public void decode(int macroblock, MacroblockContent content) {
    column = macroblock % width;
    row = macroblock / width;
    qp = Math.floorMod(qp + content.qpDelta, QP_RANGE);
    modes.fill(4 * column, 4 * row, 4, (x, y) -> BlockEdge.DC);
    switch (content.kind) {
      case PCM -> copySamples(content.levels);
      case INTER -> planes.forEach(plane -> predict(plane, edge -> edge.small(BlockEdge.DC)));
      case INTRA_16X16 -> decodeLarge(content);
      case INTRA_4X4, INTRA_8X8 -> decodeSmall(content, content.kind == Kind.INTRA_4X4 ? 1 : 2);
    }
    if (content.kind != Kind.PCM && content.kind != Kind.INTER) {
      decodeChroma(content);
    }
    decoded.set(macroblock, content.kind != Kind.INTER);
    Arrays.fill(content.levels, 0);
  }

  private void copySamples(int[] samples) {
    int next = 0;
    for (SamplePlane plane : planes) {
      int side = plane.side();
      int start = next;
      plane.fill(side * column, side * row, side, (x, y) -> samples[start + side * y + x]);
      next += side * side;
    }
  }

  private void decodeLarge(MacroblockContent content) {
    predict(planes.get(0), edge -> edge.large(content.modes[0]));
    int[] dc = Residual.lumaDc(content.levels, MacroblockContent.LUMA_DC, qp);
    for (int i = 0; i < dc.length; i++) {
      int[] block =
          Residual.scaled(content.levels, 16 * MacroblockContent.lumaIndex(i % 4, i / 4), 4, qp);
      block[0] = dc[i];
      planes.get(0).add(16 * column + 4 * (i % 4), 16 * row + 4 * (i / 4), 4, block);
    }
  }

  /** {@code span} is the side of a block, in 4x4 blocks. */
  private void decodeSmall(MacroblockContent content, int span) {
    SamplePlane luma = planes.get(0);
    for (int index = 0; index < 16; index += span * span) {
      int x = (index >> 1 & 2) | (index & 1);
      int y = (index >> 2 & 2) | (index >> 1 & 1);
      Sides sides = sides(x, y, span);
      int mode = mode(4 * column + x, 4 * row + y, sides, content.modes[index / (span * span)]);
      modes.fill(4 * column + x, 4 * row + y, span, (i, j) -> mode);
      int left = 16 * column + 4 * x;
      int top = 16 * row + 4 * y;
      BlockEdge edge = new BlockEdge(luma, left, top, 4 * span, sides);
      if (span == 2) {
        edge.smooth();
      }
      luma.fill(left, top, 4 * span, edge.small(mode));
      luma.add(left, top, 4 * span, Residual.scaled(content.levels, 16 * index, 4 * span, qp));
    }
  }

  /** 8.3.1.1. */
  private int mode(int x, int y, Sides sides, int coded) {
    int likeliest =
        sides.left() && sides.top()
            ? Math.min(modes.get(x - 1, y), modes.get(x, y - 1))
            : BlockEdge.DC;
    return coded < 0 ? likeliest : coded < likeliest ? coded : coded + 1;
  }

  private void decodeChroma(MacroblockContent content) {
    int index = Ints.constrainToRange(qp + chromaQpOffset, 0, QP_RANGE - 1);
    int chromaQp = index < 30 ? index : CHROMA_QPS[index - 30];
    for (int i = 0; i < 2; i++) {
      SamplePlane plane = planes.get(1 + i);
      predict(plane, edge -> edge.chroma(content.chromaMode));
      int[] dc = Residual.chromaDc(content.levels, MacroblockContent.CHROMA_DC + 4 * i, chromaQp);
      for (int quarter = 0; quarter < 4; quarter++) {
        int from = MacroblockContent.CHROMA_AC + 64 * i + 16 * quarter;
        int[] block = Residual.scaled(content.levels, from, 4, chromaQp);
        block[0] = dc[quarter];
        plane.add(8 * column + 4 * (quarter % 2), 8 * row + 4 * (quarter / 2), 4, block);
      }
    }
  }

  /** Predicts the whole macroblock in one plane. */
  private void predict(SamplePlane plane, Function<BlockEdge, IntBinaryOperator> mode) {
    int side = plane.side();
    Sides sides = new Sides(isInSlice(-1, 0), isInSlice(-1, -1), isInSlice(0, -1), false);
    BlockEdge edge = new BlockEdge(plane, side * column, side * row, side, sides);
    plane.fill(side * column, side * row, side, mode.apply(edge));
  }

  private Sides sides(int x, int y, int span) {
    int own = MacroblockContent.lumaIndex(x, y);
    return new Sides(
        precedes(x - 1, y, own),
        precedes(x - 1, y - 1, own),
        precedes(x, y - 1, own),
        precedes(x + span, y - 1, own));
  }

  /** Tells whether a 4x4 block in or near this macroblock comes before one of its own. */
  private boolean precedes(int x, int y, int own) {
    return (x >> 2 == 0 && y >> 2 == 0)
        ? MacroblockContent.lumaIndex(x, y) < own
        : isInSlice(x >> 2, y >> 2);
  }

  private boolean isInSlice(int columns, int rows) {
    int other = (row + rows) * width + column + columns;
    return column + columns >= 0
        && column + columns < width
        && other >= firstOfSlice
        && other < row * width + column;
  }
}
