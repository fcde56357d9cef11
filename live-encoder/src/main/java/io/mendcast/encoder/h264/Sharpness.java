package io.mendcast.encoder.h264;

import java.util.Optional;
import java.util.function.IntFunction;

/**
 * Keeps an intra frame as sharp as the picture that it replaces. A still picture has been refined
 * over many frames, while x264 gives an intra frame half of its buffer at most. One that is too
 * large to arrive is made coarser instead.
 */
final class Sharpness {
  /** An intra frame that is coarser by more is coded again. Footage mostly stays within this. */
  private static final double TOLERATED_STEPS = 4;

  /** Coding it again takes time, which is not worth a smaller change of its size than this. */
  private static final double LEAST_GROWTH = 1.3;

  /**
   * A frame is shrunk to arrive only if it, or x264's own, is at most so much coarser than the
   * picture. A slide would otherwise be unreadable for seconds.
   */
  private static final double MOST_STEPS_TO_ARRIVE = 12;

  /** So many steps halve the bytes of an intra frame. */
  private static final double HALVING_STEPS = 7;

  private static final int COARSEST = 51;

  /** The quantiser that the picture at the viewers is worth; infinite before the first frame. */
  private double quantiser = Double.POSITIVE_INFINITY;

  private int intraBytes = 1;
  private double shortfall = 1;

  /** Returns how many times larger the last intra frame had to be, to be as fine as the picture. */
  double shortfall() {
    return shortfall;
  }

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
   * @param arrivingBytes it is held to about so many, unless that would blur it too much
   * @param recode makes it anew with a quantiser, in place of the last try, unless it cannot
   */
  X264Frame keep(
      X264Frame coarse,
      double roomBytes,
      double arrivingBytes,
      IntFunction<Optional<X264Frame>> recode) {
    double arriving =
        coarse.quantiser() + HALVING_STEPS * Math.log(coarse.bytes() / arrivingBytes) / Math.log(2);
    boolean canArrive =
        arriving <= COARSEST
            && Math.min(arriving, coarse.quantiser()) <= quantiser + MOST_STEPS_TO_ARRIVE;
    double mostBytes = canArrive ? Math.min(roomBytes, arrivingBytes) : roomBytes;
    X264Frame frame = coarse;
    if (canArrive && coarse.bytes() > LEAST_GROWTH * arrivingBytes) {
      frame = recode.apply((int) Math.round(arriving)).orElse(coarse);
    } else if (coarse.quantiser() > quantiser + TOLERATED_STEPS
        && mostBytes > LEAST_GROWTH * coarse.bytes()) {
      frame = recode.apply((int) Math.round(quantiser)).orElse(coarse);
      if (frame.bytes() > mostBytes) {
        // Each finer step adds at least as many bytes as the last, so a straight line errs safely.
        double share = (frame.bytes() - mostBytes) / (frame.bytes() - coarse.bytes());
        double fitting = frame.quantiser() + share * (coarse.quantiser() - frame.quantiser());
        frame = recode.apply((int) Math.ceil(fitting)).orElse(frame);
      }
    }
    shortfall = Math.pow(2, Math.max(0, frame.quantiser() - quantiser) / HALVING_STEPS);
    quantiser = frame.quantiser();
    intraBytes = frame.bytes();
    return frame;
  }
}
