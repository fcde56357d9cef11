package io.mendcast.encoder.steering;

/**
 * Turns layers on while recoveries are frequent. They cost up to half a dB, but a loss in an upper
 * layer needs no recovery, and three frames in four are there.
 */
final class LayerChoice {
  /**
   * Recoveries for each frame of the base layer. From about here on, layers gain more than they
   * cost.
   */
  private static final double ON = 0.08;

  private static final double OFF = 0.04;

  /** The weight of the latest frame. Less is steadier, and more follows a change sooner. */
  private static final double SMOOTHING = 1.0 / 48;

  private double recoveries;
  private boolean on;

  /** Takes a frame of the base layer. */
  void handleBaseFrame(boolean recovery) {
    recoveries += ((recovery ? 1 : 0) - recoveries) * SMOOTHING;
    on = recoveries > (on ? OFF : ON);
  }

  int layers() {
    return on ? 3 : 1;
  }
}
