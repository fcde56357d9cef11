package io.mendcast.encoder.steering;

/** Estimates what a frame costs in bytes, beyond a usual one, and what bytes are worth. */
final class FrameCosts {
  /**
   * What the bytes of one frame are worth to each receiver, in damaged frames. Spread over other
   * frames they would add 5 dB in all, and a frame with lasting damage loses about three times
   * that.
   */
  static final double FRAME_WORTH = 0.3;

  /** A frame grows by this share each time that the distance to its reference doubles. */
  static final double GROWTH = 0.3;

  private static final int PACKET_BYTES = 1316;

  /** The weight of the latest frame in the mean size. */
  private static final double SMOOTHING = 1.0 / 16;

  private double usualBytes;
  private double intraBytes;
  private double allowedBytes = 1;

  /** Takes how many bytes the rate allows each frame. */
  void handleRate(double bytesEach) {
    allowedBytes = bytesEach;
  }

  void handleFrame(FramePlan plan, int bytes) {
    if (plan.reference() == null) {
      intraBytes = intraBytes == 0 ? bytes : (intraBytes + bytes) / 2;
    } else {
      usualBytes += (bytes - usualBytes) * (usualBytes == 0 ? 1 : SMOOTHING);
    }
  }

  double usualBytes() {
    return usualBytes;
  }

  /** Returns the datagrams of a usual frame. Its last one is half full on average. */
  double packets() {
    return usualBytes / PACKET_BYTES + 0.5;
  }

  /** Returns the further bytes of a frame whose reference lies so many frames back. */
  double predicted(long framesBack) {
    return Math.min(intra(), usualBytes * GROWTH * Math.log((double) framesBack) / Math.log(2));
  }

  /** Returns the further bytes of a frame with no reference. */
  double intra() {
    return Math.max(usualBytes, intraBytes - usualBytes);
  }

  /** Returns the bytes of a frame with no reference, over those that the rate allows each. */
  double intraSize() {
    return intraBytes / allowedBytes;
  }

  /** Returns the damaged frames, over all receivers, that a byte of video is worth. */
  double price(double receivers) {
    return FRAME_WORTH * Math.max(1, receivers) / allowedBytes;
  }
}
