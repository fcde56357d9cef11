package io.mendcast.encoder.steering;

/**
 * Turns layers on while recoveries are frequent. They cost up to half a dB, but a loss in an upper
 * layer needs no recovery, and three frames in four are there.
 */
final class LayerChoice {
  /**
   * The share of the base layer that recoveries give up, from which layers gain more than they
   * cost.
   */
  private static final double ON = 0.2;

  private static final double OFF = 0.05;

  /** The weight of the latest frame. Less is steadier, and more follows a change sooner. */
  private static final double SMOOTHING = 1.0 / 48;

  /** One outage, however long, is no reason for layers. */
  private static final int MOST_COUNTED = 8;

  /** A key frame of camera footage is about as large as this many others. */
  private static final double FOOTAGE_KEY_FRAME_SIZE = 5;

  private double givenUp;
  private boolean on;

  /**
   * Takes a frame of the base layer, for which so many earlier ones of it were given up.
   *
   * @param keyFrameSize the bytes of a key frame over those of a usual one
   */
  void handleBaseFrame(long framesGivenUp, double keyFrameSize) {
    givenUp += (Math.min(MOST_COUNTED, framesGivenUp) - givenUp) * SMOOTHING;
    // The stiller the picture, the less layers cost, and the more each key frame that they avoid.
    double stillness = Math.max(1, keyFrameSize / FOOTAGE_KEY_FRAME_SIZE);
    on = givenUp * stillness * stillness > (on ? OFF : ON);
  }

  int layers() {
    return on ? 3 : 1;
  }
}
