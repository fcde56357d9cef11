package io.mendcast.encoder.h264;

import io.mendcast.encoder.settings.PictureFormat;
import java.util.List;

/**
 * A level's limits (Table A-1). Sizes are in macroblocks.
 *
 * @param number ten times the level
 * @param kilobits a second, in the High profile
 */
record H264Level(int number, int perSecond, int perFrame, int inMemory, int kilobits) {
  /** The most references that the standard allows. */
  static final int MAX_REFERENCES = 16;

  /** Hardware decoders often stop here. */
  private static final int HARDWARE = 41;

  private static final List<H264Level> ALL =
      List.of(
          new H264Level(30, 40_500, 1620, 8100, 12_500),
          new H264Level(31, 108_000, 3600, 18_000, 17_500),
          new H264Level(32, 216_000, 5120, 20_480, 25_000),
          new H264Level(40, 245_760, 8192, 32_768, 25_000),
          new H264Level(41, 245_760, 8192, 32_768, 62_500),
          new H264Level(42, 522_240, 8704, 34_816, 62_500),
          new H264Level(50, 589_824, 22_080, 110_400, 168_750),
          new H264Level(51, 983_040, 36_864, 184_320, 300_000),
          new H264Level(52, 2_073_600, 36_864, 184_320, 300_000),
          new H264Level(61, 8_355_840, 139_264, 696_320, 600_000));

  /**
   * Returns the lowest level that holds as many references as hardware can. Only a picture that is
   * too large for hardware anyway gets a higher one.
   */
  static H264Level of(PictureFormat format, double bitrate) {
    List<H264Level> fitting = ALL.stream().filter(level -> level.fits(format, bitrate)).toList();
    H264Level best = fitting.get(0);
    for (H264Level level : fitting) {
      if (level.number <= HARDWARE && level.references(format) > best.references(format)) {
        best = level;
      }
    }
    return best;
  }

  /** Returns how many reference frames a decoder holds. */
  int references(PictureFormat format) {
    return Math.min(MAX_REFERENCES, inMemory / format.macroblocks());
  }

  /** Returns the most bits that a frame may have, by the least ratio of compression (A.3.1). */
  double frameBits(PictureFormat format) {
    int ratio = number >= 31 && number <= 40 ? 4 : 2;
    return 384.0 * Byte.SIZE * perSecond / format.frameRate() / ratio;
  }

  /** Returns how far a vector may point up or down, in samples. */
  int vectorRange() {
    return number <= 30 ? 256 : 512;
  }

  private boolean fits(PictureFormat format, double bitrate) {
    int side = (Math.max(format.width(), format.height()) + 15) / 16;
    return format.macroblocks() <= perFrame
        && side * side <= 8 * perFrame
        && format.macroblocks() * format.frameRate() <= perSecond
        && bitrate <= kilobits * 1000.0;
  }
}
