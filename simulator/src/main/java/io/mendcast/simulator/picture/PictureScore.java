package io.mendcast.simulator.picture;

import java.util.List;

/**
 * What a viewer of one output would have seen.
 *
 * @param framesIntact the share of the original's frames that decode bit for bit as without loss
 * @param framePsnr the Y-PSNR in dB of each of the original's frames, in display order
 */
public record PictureScore(double framesIntact, List<Double> framePsnr) {
  /** Returns the mean Y-PSNR in dB. */
  public double psnr() {
    return framePsnr.stream().mapToDouble(Double::doubleValue).average().orElseThrow();
  }
}
