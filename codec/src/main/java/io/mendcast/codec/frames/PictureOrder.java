package io.mendcast.codec.frames;

/** The arithmetic of picture order counts that H.264 (8.2.1.1) and HEVC (8.3.1) share. */
public final class PictureOrder {
  private PictureOrder() {}

  /** Returns the high part that puts a count nearest the previous one. */
  public static int nearestMsb(int lsb, int previousLsb, int previousMsb, int lsbBits) {
    int range = 1 << lsbBits;
    if (previousLsb - lsb >= range / 2) {
      return previousMsb + range;
    }
    return lsb - previousLsb > range / 2 ? previousMsb - range : previousMsb;
  }
}
