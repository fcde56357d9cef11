package io.mendcast.encoder.settings;

import static com.google.common.base.Preconditions.checkArgument;

/**
 * The pictures that an encoder is given: planes Y, U and V in a row, 4:2:0, with 8 bits a sample,
 * in the limited range. Pictures over 576 lines are in BT.709, and the others in BT.601.
 *
 * @param frameRate pictures a second
 * @param pixelAspect the width of a pixel over its height
 */
public record PictureFormat(int width, int height, double frameRate, double pixelAspect) {
  /** The longest side. */
  public static final int MAX_SIDE = 4096;

  /** Checks the ranges. */
  public PictureFormat {
    checkArgument(
        width >= 16 && height >= 16 && width <= MAX_SIDE && height <= MAX_SIDE,
        "a picture of %sx%s cannot be encoded; each side must be from 16 to 4096",
        width,
        height);
    checkArgument(width % 2 == 0 && height % 2 == 0, "the sides of a picture must be even");
    checkArgument(frameRate >= 1 && frameRate <= 120, "the frame rate must be from 1 to 120");
    checkArgument(pixelAspect > 0, "a pixel must have a width");
  }

  /** Returns the size of one picture. */
  public int bytes() {
    return width * height * 3 / 2;
  }

  /** Returns the number of blocks of 16 by 16 samples. */
  public int macroblocks() {
    return ((width + 15) / 16) * ((height + 15) / 16);
  }
}
