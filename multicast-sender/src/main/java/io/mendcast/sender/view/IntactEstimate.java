package io.mendcast.sender.view;

import io.mendcast.sender.damage.WindowDamage;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Estimates the share of frames that receivers have intact, from the record of damage. */
final class IntactEstimate {
  private IntactEstimate() {}

  /**
   * Returns the share of the frames sent, or null if the windows held none.
   *
   * @param meanResidual the share of packets that the whole audience says it left out
   */
  static @Nullable Double of(List<WindowDamage> windows, double meanResidual) {
    int frames = windows.stream().mapToInt(WindowDamage::frames).sum();
    if (frames == 0) {
      return null;
    }
    int packets = windows.stream().mapToInt(WindowDamage::packets).sum();
    double damaged = windows.stream().mapToDouble(WindowDamage::damagedFrames).sum();
    double missing = windows.stream().mapToDouble(WindowDamage::missingPackets).sum();
    // A sample holds only receivers that lack something. It stands for as much of the audience as
    // it takes to explain the audience's losses.
    boolean sampled = windows.stream().anyMatch(WindowDamage::sampled);
    double share = sampled && missing > 0 ? Math.min(1, meanResidual * packets / missing) : 1;
    return 1 - share * Math.min(1, damaged / frames);
  }
}
