package io.mendcast.codec.h264.data;

import io.mendcast.codec.frames.FrameType;
import io.mendcast.codec.h264.data.SyntaxReader.Block;
import io.mendcast.codec.h264.intra.MacroblockContent;
import java.util.ArrayList;
import java.util.List;

/** Reads one macroblock into the grid (7.3.5). */
final class MacroblockReader {
  /** The lists that a partition uses, as a mask. With neither, its motion is direct. */
  private static final int L0 = 1;

  private static final int L1 = 2;
  private static final int BI = 3;

  /** The lists of both halves, for each two B types from 4 on (table 7-14). */
  private static final int[][] HALVES = {
    {L0, L0}, {L1, L1}, {L0, L1}, {L1, L0}, {L0, BI}, {L1, BI}, {BI, L0}, {BI, L1}, {BI, BI}
  };

  /** The lists, width and height of each sub_mb_type (tables 7-17 and 7-18). */
  private static final int[][] SUB_TYPES_IN_P = {{L0, 2, 2}, {L0, 2, 1}, {L0, 1, 2}, {L0, 1, 1}};

  private static final int[][] SUB_TYPES_IN_B = {
    {0, 2, 2},
    {L0, 2, 2},
    {L1, 2, 2},
    {BI, 2, 2},
    {L0, 2, 1},
    {L0, 1, 2},
    {L1, 2, 1},
    {L1, 1, 2},
    {BI, 2, 1},
    {BI, 1, 2},
    {L0, 1, 1},
    {L1, 1, 1},
    {BI, 1, 1}
  };

  private static final int P_8X8_REF0 = 4;
  private static final int B_8X8 = 22;
  private static final int I_PCM = 25;
  private static final int ALL_QUARTERS = 0xF;
  private static final List<Partition> WHOLE = List.of(Partition.WHOLE);
  private static final List<Partition> WIDE_HALVES = Partition.WHOLE.split(4, 2);
  private static final List<Partition> TALL_HALVES = Partition.WHOLE.split(2, 4);

  /** An area with one reference in each of its lists, and a vector for each of its parts. */
  private record Prediction(Partition area, int lists, List<Partition> parts) {
    boolean uses(int list) {
      return (lists >> list & 1) != 0;
    }
  }

  private final SyntaxReader in;
  private final SliceFormat format;
  private final SliceReferences references;
  private final Macroblocks grid;
  private final VectorPredictor predictor;
  private final List<Prediction> predictions = new ArrayList<>();

  MacroblockReader(
      SyntaxReader in, SliceFormat format, SliceReferences references, Macroblocks grid) {
    this.in = in;
    this.format = format;
    this.references = references;
    this.grid = grid;
    predictor = new VectorPredictor(grid);
  }

  void read() {
    if (format.type() != FrameType.I && in.skipped()) {
      inferSkipped();
      return;
    }
    int type = in.macroblockType();
    if (type >= format.firstIntraType()) {
      readIntra(type - format.firstIntraType());
      return;
    }
    boolean allows8x8 = readMotion(type);
    int pattern = in.codedBlockPattern();
    if ((pattern & ALL_QUARTERS) != 0 && allows8x8) {
      readTransformSize();
    }
    readResidual(pattern, false);
  }

  private void inferSkipped() {
    grid.mark(Macroblocks.SKIPPED | Macroblocks.DIRECT);
    if (format.type() == FrameType.B) {
      predictor.direct(ALL_QUARTERS, format.spatialDirect(), references);
    } else {
      grid.setVector(0, Partition.WHOLE, predictor.skipVector(), 0, 0);
      grid.setReference(0, Partition.WHOLE, 0, false);
    }
  }

  /** Table 7-11. */
  private void readIntra(int type) {
    MacroblockContent content = grid.content;
    if (type == I_PCM) {
      content.kind = MacroblockContent.Kind.PCM;
      in.pcmSamples();
      grid.markPcm();
      return;
    }
    grid.mark(Macroblocks.INTRA);
    content.kind = MacroblockContent.Kind.INTRA_16X16;
    content.modes[0] = (type - 1) & 3;
    if (type == 0) {
      grid.mark(Macroblocks.INTRA_NXN);
      readTransformSize();
      boolean large = grid.is(Macroblocks.TRANSFORM_8X8);
      content.kind = large ? MacroblockContent.Kind.INTRA_8X8 : MacroblockContent.Kind.INTRA_4X4;
      for (int block = 0; block < (large ? 4 : 16); block++) {
        content.modes[block] = in.intraMode();
      }
    }
    content.chromaMode = in.chromaMode();
    if (content.chromaMode != 0) {
      grid.mark(Macroblocks.CHROMA_MODE_NOT_DC);
    }
    if (type == 0) {
      readResidual(in.codedBlockPattern(), false);
    } else {
      readResidual(((type - 1) / 4 % 3) << 4 | (type > 12 ? ALL_QUARTERS : 0), true);
    }
  }

  private void readTransformSize() {
    if (format.transform8x8() && in.transform8x8()) {
      grid.mark(Macroblocks.TRANSFORM_8X8);
    }
  }

  /** Reads mb_pred or sub_mb_pred, and tells whether no part is smaller than 8x8. */
  private boolean readMotion(int type) {
    boolean inP = format.type() == FrameType.P;
    predictions.clear();
    if (!inP && type == 0) {
      grid.mark(Macroblocks.DIRECT);
      predictor.direct(ALL_QUARTERS, format.spatialDirect(), references);
      return format.direct8x8();
    }
    boolean allows8x8 = true;
    if (inP ? type >= 3 : type == B_8X8) {
      allows8x8 = readSubTypes(inP ? SUB_TYPES_IN_P : SUB_TYPES_IN_B);
    } else if (inP ? type == 0 : type <= BI) {
      predictions.add(new Prediction(Partition.WHOLE, inP ? L0 : type, WHOLE));
    } else {
      List<Partition> halves = (inP ? type == 1 : type % 2 == 0) ? WIDE_HALVES : TALL_HALVES;
      for (int half = 0; half < 2; half++) {
        int lists = inP ? L0 : HALVES[(type - 4) / 2][half];
        predictions.add(new Prediction(halves.get(half), lists, List.of(halves.get(half))));
      }
    }
    readReferences(0, inP && type == P_8X8_REF0);
    readReferences(1, false);
    readVectors(0);
    readVectors(1);
    return allows8x8;
  }

  private boolean readSubTypes(int[][] types) {
    boolean allows8x8 = true;
    int direct = 0;
    for (int quarter = 0; quarter < 4; quarter++) {
      int[] type = types[in.subMacroblockType()];
      Partition area = Partition.QUARTERS.get(quarter);
      predictions.add(new Prediction(area, type[0], area.split(type[1], type[2])));
      direct |= type[0] == 0 ? 1 << quarter : 0;
      allows8x8 &= type[0] == 0 ? format.direct8x8() : type[1] * type[2] == 4;
    }
    if (direct != 0) {
      predictor.direct(direct, format.spatialDirect(), references);
    }
    return allows8x8;
  }

  private void readReferences(int list, boolean allFirst) {
    boolean coded = format.listSize(list) > 1 && !allFirst;
    for (Prediction prediction : predictions) {
      if (prediction.uses(list)) {
        int index = coded ? in.referenceIndex(list, prediction.area()) : 0;
        grid.setReference(list, prediction.area(), index, true);
      }
    }
  }

  private void readVectors(int list) {
    int done = 0;
    for (Prediction prediction : predictions) {
      for (Partition part : prediction.parts()) {
        if (prediction.uses(list)) {
          int reference = grid.references[list][grid.block(part.x(), part.y())];
          int predicted = predictor.predict(list, part, reference, done);
          int x = in.vectorDifference(list, part, 0);
          int y = in.vectorDifference(list, part, 1);
          int vector =
              MotionVector.of(MotionVector.x(predicted) + x, MotionVector.y(predicted) + y);
          grid.setVector(list, part, vector, x, y);
        }
        done |= part.mask();
      }
    }
  }

  /** 7.3.5.3. */
  private void readResidual(int pattern, boolean intra16x16) {
    grid.setPattern(pattern);
    if (pattern == 0 && !intra16x16) {
      return;
    }
    grid.content.qpDelta = in.qpDelta();
    if (intra16x16) {
      in.residual(Block.LUMA_DC, Macroblocks.LUMA_DC, 0, 0);
    }
    for (int quarter = 0; quarter < 4; quarter++) {
      if ((pattern >> quarter & 1) == 0) {
        continue;
      }
      Partition area = Partition.QUARTERS.get(quarter);
      if (grid.is(Macroblocks.TRANSFORM_8X8)) {
        in.residual(Block.LUMA_8X8, Macroblocks.LUMA, area.x(), area.y());
      } else {
        readFour(intra16x16 ? Block.LUMA_AC : Block.LUMA_4X4, Macroblocks.LUMA, area.x(), area.y());
      }
    }
    for (int plane = 0; plane < 2 && pattern >> 4 > 0; plane++) {
      in.residual(Block.CHROMA_DC, Macroblocks.CB_DC + plane, 0, 0);
    }
    for (int plane = 0; plane < 2 && pattern >> 4 > 1; plane++) {
      readFour(Block.CHROMA_AC, Macroblocks.CB_AC + plane, 0, 0);
    }
  }

  private void readFour(Block kind, int plane, int x, int y) {
    for (int i = 0; i < 4; i++) {
      in.residual(kind, plane, x + (i & 1), y + (i >> 1));
    }
  }
}
