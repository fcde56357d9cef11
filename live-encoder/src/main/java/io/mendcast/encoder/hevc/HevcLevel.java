package io.mendcast.encoder.hevc;

import io.mendcast.encoder.blocks.Grid;
import java.util.List;

/**
 * A level's limits, in the Main tier (tables A.8 and A.9). Sizes are in pixels.
 *
 * @param number thirty times the level
 */
record HevcLevel(int number, int perFrame, long perSecond, int kilobits) {
  /** Hardware decoders often stop here, which is 2160p60. */
  private static final int HARDWARE = 153;

  private static final List<HevcLevel> ALL =
      List.of(
          new HevcLevel(90, 552_960, 16_588_800, 6000),
          new HevcLevel(93, 983_040, 33_177_600, 10_000),
          new HevcLevel(120, 2_228_224, 66_846_720, 12_000),
          new HevcLevel(123, 2_228_224, 133_693_440, 20_000),
          new HevcLevel(150, 8_912_896, 267_386_880, 25_000),
          new HevcLevel(153, 8_912_896, 534_773_760, 40_000),
          new HevcLevel(156, 8_912_896, 1_069_547_520, 60_000),
          new HevcLevel(183, 35_651_584, 2_139_095_040, 120_000));

  /**
   * Returns the lowest level that holds so many references, or as many as hardware can. Only a
   * picture that is too large for hardware anyway gets a higher one.
   */
  static HevcLevel of(Grid grid, double frameRate, double bitrate, int references) {
    List<HevcLevel> fitting =
        ALL.stream().filter(level -> level.fits(grid, frameRate, bitrate)).toList();
    HevcLevel best = fitting.get(0);
    for (HevcLevel level : fitting) {
      int held = best.references(grid);
      if (level.number <= HARDWARE && held < references && level.references(grid) > held) {
        best = level;
      }
    }
    return best;
  }

  /** Returns how many frames a decoder holds beside the one that it is decoding (A.4.2). */
  int references(Grid grid) {
    int quarters = (4 * grid.width() * grid.height() - 1) / perFrame;
    return new int[] {16, 12, 8, 6}[quarters] - 1;
  }

  private boolean fits(Grid grid, double frameRate, double bitrate) {
    int side = Math.max(grid.width(), grid.height());
    int pixels = grid.width() * grid.height();
    return pixels <= perFrame
        && side * side <= 8 * perFrame
        && pixels * frameRate <= perSecond
        && bitrate <= kilobits * 1000.0;
  }
}
