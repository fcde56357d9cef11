package io.mendcast.encoder.hevc;

import static com.google.common.base.Preconditions.checkState;

import io.mendcast.encoder.blocks.Area;
import io.mendcast.encoder.blocks.Block;
import io.mendcast.encoder.blocks.Blocks;
import io.mendcast.encoder.blocks.Grid;
import io.mendcast.encoder.settings.EncoderUnavailableException;
import io.mendcast.encoder.settings.PictureFormat;
import io.mendcast.encoder.x265.DecodedPicture;
import io.mendcast.encoder.x265.X265Encoder;
import io.mendcast.encoder.x265.X265Encoder.Role;
import io.mendcast.encoder.x265.X265Options;
import java.nio.ByteBuffer;
import java.util.Random;
import java.util.function.IntBinaryOperator;

/**
 * Proves on a few small frames that x265 keeps its analysis and its reference where Mendcast takes
 * them to be. If it does not, this may crash, so it belongs in a process of its own.
 */
public final class LayoutProof {
  /** No side is a whole number of blocks, so that the edges are proved too. */
  private static final PictureFormat FORMAT = new PictureFormat(116, 84, 30, 1);

  private static final Grid GRID = Grid.of(FORMAT);
  private static final int QUANTISER = 16;

  /** How far the picture moves, in pixels. That is far enough to draw on the margins. */
  private static final int DX = 4, DY = -2;

  /** The mean error of a picture that was coded with care; that of a wrong one is over 20. */
  private static final double CLOSE = 4;

  private LayoutProof() {}

  /** Throws an {@link IllegalStateException} that says what is wrong, if anything is. */
  public static void run() throws EncoderUnavailableException {
    X265Options options = new X265Options("superfast", 1, true, true, false);
    try (X265Encoder first = new X265Encoder(FORMAT, options, Role.FIRST_STAGE);
        X265Encoder second = new X265Encoder(FORMAT, options, Role.SECOND_STAGE);
        DecodedPicture old = new DecodedPicture(GRID);
        DecodedPicture result = new DecodedPicture(GRID)) {
      first.encodeKey(picture(texture(1)), QUANTISER);
      first.copyLastTo(old);
      first.search(picture(texture(2)), QUANTISER);
      IntBinaryOperator moved =
          (x, y) -> old.sample(0, Math.min(x + DX, GRID.width() - 1), Math.max(y + DY, 0));

      first.predictFrom(old);
      first.search(picture(moved), QUANTISER);
      Block found = first.blocks().at(FORMAT.width() / 2, FORMAT.height() / 2);
      checkState(
          found.dx() == 4 * DX && found.dy() == 4 * DY, "its search does not tell the true motion");

      // The picture is another, so only skipped blocks with the given vector can show the old one.
      Blocks given =
          Blocks.divide(GRID, (x, y, size) -> Block.inter(x, y, size, true, 4 * DX, 4 * DY));
      IntBinaryOperator other = texture(3);
      second.encodeKey(picture(other), QUANTISER);
      second.predictFrom(old);
      second.encodeBlocks(picture(other), QUANTISER, given);
      second.copyLastTo(result);
      checkState(error(result, moved) == 0, "it does not keep to the vectors that it is given");

      Area all = new Area(GRID);
      all.add(0, 0, GRID.width(), GRID.height());
      second.encodeBlocks(picture(other), QUANTISER, given.withIntra(all));
      second.copyLastTo(result);
      checkState(error(result, other) < CLOSE, "it does not refresh the blocks that it is given");
    }
  }

  /**
   * Returns the mean error, right of the first tree block, which has no neighbour to merge with.
   */
  private static double error(DecodedPicture decoded, IntBinaryOperator luma) {
    double sum = 0;
    int pixels = 0;
    for (int y = 0; y < FORMAT.height(); y++) {
      for (int x = Grid.TREE + Grid.CELL; x < FORMAT.width(); x++, pixels++) {
        sum += Math.abs(decoded.sample(0, x, y) - luma.applyAsInt(x, y));
      }
    }
    return sum / pixels;
  }

  /** Returns squares of random brightness, which a search can follow. */
  private static IntBinaryOperator texture(int seed) {
    int[] squares = new Random(seed).ints(16 * 16, 16, 235).toArray();
    return (x, y) -> squares[y / 11 * 16 + x / 11];
  }

  private static ByteBuffer picture(IntBinaryOperator luma) {
    ByteBuffer picture = ByteBuffer.allocateDirect(FORMAT.bytes());
    for (int at = 0; at < FORMAT.width() * FORMAT.height(); at++) {
      picture.put((byte) luma.applyAsInt(at % FORMAT.width(), at / FORMAT.width()));
    }
    while (picture.hasRemaining()) {
      picture.put((byte) 128);
    }
    return picture.flip();
  }
}
