package io.mendcast.encoder.h264;

import java.util.ArrayList;
import java.util.List;

/**
 * A frame as x264 has made it.
 *
 * @param pictureSet its picture parameter set, or that of the last intra frame
 * @param quantiser the mean of its slices'
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared or changed.
record X264Frame(byte[] pictureSet, List<X264Slice> slices, int bytes, double quantiser) {
  /** With {@code stitchable}, x264 puts this one in every picture parameter set. */
  private static final int FIRST_QUANTISER = 26;

  /** Reads the NAL units of a frame that follows a picture parameter set, or brings its own. */
  static X264Frame of(List<byte[]> units, byte[] lastPictureSet) {
    byte[] pictureSet = lastPictureSet;
    List<X264Slice> slices = new ArrayList<>();
    int bytes = 0;
    for (byte[] unit : units) {
      int type = unit[0] & 0x1F;
      if (type == 8) {
        pictureSet = unit;
      } else if (type == 1 || type == 5) {
        slices.add(new X264Slice(unit, X264Slice.usesCabac(pictureSet)));
        bytes += unit.length;
      }
    }
    double step = slices.stream().mapToInt(slice -> slice.quantiserStep).average().orElse(0);
    return new X264Frame(pictureSet, slices, bytes, FIRST_QUANTISER + step);
  }
}
