package io.mendcast.encoder.h264;

import java.util.Optional;
import java.util.function.IntFunction;

/**
 * Keeps an intra frame as sharp as the picture that it replaces. A still picture has been refined
 * over many frames, while x264 gives an intra frame half of its buffer at most.
 */
final class Sharpness {
  /** An intra frame that is coarser by more is coded again. Footage mostly stays within this. */
  private static final double TOLERATED_STEPS = 4;

  /** Coding it again takes time, which is not worth less room than so many times its size. */
  private static final double LEAST_GROWTH = 1.3;

  /** The quantiser that the picture at the viewers is worth; infinite before the first frame. */
  private double quantiser = Double.POSITIVE_INFINITY;

  private int intraBytes = 1;

  /**
   * A finer frame refines all. A coarser one replaces about its share of an intra frame's bytes.
   */
  void handlePredicted(X264Frame frame) {
    double replaced =
        frame.quantiser() < quantiser ? 1 : Math.min(1, (double) frame.bytes() / intraBytes);
    quantiser += (frame.quantiser() - quantiser) * replaced;
  }

  /**
   * Returns an intra frame as it is, or coded again more finely, in about so many bytes at most.
   *
   * @param recode makes it anew with a quantiser, in place of the last try, unless it cannot
   */
  X264Frame keep(X264Frame coarse, double mostBytes, IntFunction<Optional<X264Frame>> recode) {
    X264Frame frame = coarse;
    if (coarse.quantiser() > quantiser + TOLERATED_STEPS
        && mostBytes > LEAST_GROWTH * coarse.bytes()) {
      frame = recode.apply((int) Math.round(quantiser)).orElse(coarse);
      if (frame.bytes() > mostBytes) {
        // Each finer step adds at least as many bytes as the last, so a straight line errs safely.
        double share = (frame.bytes() - mostBytes) / (frame.bytes() - coarse.bytes());
        double fitting = frame.quantiser() + share * (coarse.quantiser() - frame.quantiser());
        frame = recode.apply((int) Math.ceil(fitting)).orElse(frame);
      }
    }
    quantiser = frame.quantiser();
    intraBytes = frame.bytes();
    return frame;
  }
}
