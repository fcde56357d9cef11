package io.mendcast.codec.mpeg2;

import com.google.common.primitives.Ints;
import io.mendcast.codec.frames.BitBuffer;
import io.mendcast.codec.mpeg2.Mpeg2Macroblock.Intra;
import io.mendcast.codec.mpeg2.Mpeg2Macroblock.Predicted;
import io.mendcast.codec.mpeg2.Mpeg2Macroblock.Vector;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Writes a slice of flat intra macroblocks, or of predicted ones with no residual. */
public final class Mpeg2SliceWriter {
  private final Mpeg2PictureHeader picture;
  private final BitBuffer out = new BitBuffer();
  private final int[] vectors = new int[4];
  private final int[] dc = {128, 128, 128};
  private final int row;
  private int column;

  private Mpeg2SliceWriter(Mpeg2PictureHeader picture, int first) {
    this.picture = picture;
    row = first / picture.columns();
    column = first % picture.columns();
  }

  /**
   * Returns the slice. Vectors are shortened to what the picture allows.
   *
   * @param macroblocks those from the address {@code first} on, all in one row
   */
  public static byte[] write(
      Mpeg2PictureHeader picture, int first, List<Mpeg2Macroblock> macroblocks) {
    return new Mpeg2SliceWriter(picture, first).write(macroblocks);
  }

  private byte[] write(List<Mpeg2Macroblock> macroblocks) {
    out.bits(8, row + 1).bits(5, 1).flag(false);
    int skipped = column;
    for (; skipped >= Mpeg2Code.ADDRESS_ESCAPE; skipped -= Mpeg2Code.ADDRESS_ESCAPE) {
      Mpeg2Code.ADDRESS_INCREMENT.write(out, Mpeg2Code.ADDRESS_ESCAPE);
    }
    for (Mpeg2Macroblock macroblock : macroblocks) {
      Mpeg2Code.ADDRESS_INCREMENT.write(out, skipped);
      if (macroblock instanceof Intra intra) {
        writeIntra(intra);
      } else if (macroblock instanceof Predicted predicted) {
        writePredicted(predicted.forward(), predicted.backward());
      }
      skipped = 0;
      column++;
    }
    return out.toBytes();
  }

  private void writeIntra(Intra intra) {
    Mpeg2Code.macroblockType(picture.type()).write(out, Mpeg2Code.INTRA);
    out.bits(picture.hasFieldModes() ? 1 : 0, 0); // dct_type
    if (picture.hasIntraVectors()) {
      writeVector(0, new Vector(0, 0));
      out.flag(true);
    } else {
      Arrays.fill(vectors, 0);
    }
    int[] means = {intra.luma(), intra.blue(), intra.red()};
    for (int block = 0; block < 6; block++) {
      int plane = Math.max(0, block - 3);
      int step = Ints.constrainToRange(means[plane], 0, 255) - dc[plane];
      dc[plane] += step;
      step <<= picture.dcPrecision();
      int size = Integer.SIZE - Integer.numberOfLeadingZeros(Math.abs(step));
      (plane == 0 ? Mpeg2Code.LUMA_DC_SIZE : Mpeg2Code.CHROMA_DC_SIZE).write(out, size);
      out.bits(size, step > 0 ? step : step - 1);
      out.bits(picture.usesIntraTable() ? 4 : 2, 0b0110); // end of block, which is 0110 or 10
    }
  }

  private void writePredicted(@Nullable Vector forward, @Nullable Vector backward) {
    int flags =
        (forward == null ? 0 : Mpeg2Code.FORWARD) | (backward == null ? 0 : Mpeg2Code.BACKWARD);
    Mpeg2Code.macroblockType(picture.type()).write(out, flags);
    out.bits(picture.hasFieldModes() ? 2 : 0, Mpeg2SliceReader.FRAME_MOTION);
    if (forward != null) {
      writeVector(0, forward);
    }
    if (backward != null) {
      writeVector(2, backward);
    }
    Arrays.fill(dc, 128);
  }

  private void writeVector(int field, Vector vector) {
    writeComponent(field, vector.x(), column, picture.columns());
    writeComponent(field + 1, vector.y(), row, picture.rows());
  }

  /** Unlike in later codecs, a vector may not point past the picture's edge. */
  private void writeComponent(int field, int wanted, int place, int places) {
    int extra = picture.extraBits(field);
    int limit = (16 << extra) - 1;
    int value =
        Ints.constrainToRange(
            wanted, -Math.min(limit, 32 * place), Math.min(limit, 32 * (places - 1 - place)));
    int step = Mpeg2SliceReader.wrapped(value - vectors[field], extra);
    vectors[field] = value;
    Mpeg2Code.MOTION.write(out, step == 0 ? 0 : ((Math.abs(step) - 1) >> extra) + 1);
    if (step != 0) {
      out.flag(step < 0).bits(extra, Math.abs(step) - 1);
    }
  }
}
