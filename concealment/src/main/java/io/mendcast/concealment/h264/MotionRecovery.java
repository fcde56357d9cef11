package io.mendcast.concealment.h264;

import io.mendcast.codec.frames.FrameType;
import io.mendcast.codec.h264.data.PictureMotion;
import io.mendcast.concealment.pes.Mending;
import io.mendcast.concealment.pes.Mending.MotionSources;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/**
 * Estimates the motion of a damaged frame from the frames around it. Those shown before it are the
 * causal source, those after it the anti-causal one, and one whose vectors span it is noncausal.
 */
final class MotionRecovery {
  /** Each costs the parsing of a frame, and those further away make the estimate worse. */
  private static final int MAX_SOURCES = 2;

  /** A source whose weight is less than this share of the best one's is not worth reading. */
  private static final double MIN_WEIGHT = 0.15;

  /** The weight of the frame's own intact cells beside the hole, against all the sources. */
  private static final float OWN_WEIGHT = 2;

  /** The misfit, in quarter samples a frame, that halves the weight of a source. */
  private static final float MISFIT = 4;

  /**
   * Motion that only one of two sources shows is divided by about this. More suits cartoons, and
   * less sport.
   */
  private static final float DOUBT = 10;

  private record Source(PlacedFrame frame, double weight) {}

  private final List<PlacedFrame> around;
  private final PlacedFrame target;
  private final int step;
  private final Mending mending;

  MotionRecovery(Surroundings around, int step, Mending mending) {
    this.around = around.frames();
    target = around.target();
    this.step = step;
    this.mending = mending;
  }

  /** Returns the velocities for predicting the frame from references at these times. */
  MotionField recover(List<Integer> references) {
    PictureMotion own = target.motion(around);
    MotionField sum = new MotionField(own);
    if (mending.sources() == MotionSources.NONE) {
      return sum;
    }
    MotionField intact = MotionField.carried(own, 0, step);
    float[] squares = new float[sum.x.length];
    for (Source source : sources(references)) {
      if (mending.isLate()) {
        break;
      }
      PlacedFrame frame = source.frame();
      MotionField field = MotionField.carried(frame.motion(around), frame.time - target.time, step);
      float weight = (float) source.weight() * fit(field, intact);
      for (int i = 0; i < sum.x.length; i++) {
        float share = field.weight[i] < 1 ? weight * field.weight[i] : weight;
        sum.add(i, field.x[i], field.y[i], share);
        squares[i] += share * (field.x[i] * field.x[i] + field.y[i] * field.y[i]);
      }
    }
    sum.normalise();
    float trust = trust(sum, squares);
    for (int i = 0; i < sum.x.length; i++) {
      if (sum.weight[i] > 0) {
        sum.x[i] *= trust;
        sum.y[i] *= trust;
        sum.weight[i] = 1;
      }
      sum.add(i, intact.x[i], intact.y[i], OWN_WEIGHT * intact.weight[i]);
    }
    sum.normalise();
    sum.fillGaps();
    return sum;
  }

  /**
   * Motion that only one side shows may have begun or ended there, and then rest is the safer
   * guess. Returns what to multiply the sources' mean by: near 1 if they agree, and less as they
   * differ.
   */
  private static float trust(MotionField mean, float[] squares) {
    double agreed = 0;
    double all = 0;
    for (int i = 0; i < squares.length; i++) {
      if (mean.weight[i] > 0) {
        agreed += mean.x[i] * mean.x[i] + mean.y[i] * mean.y[i];
        all += squares[i] / mean.weight[i];
      }
    }
    return agreed == 0 ? 1 : (float) (1 / (1 + DOUBT * Math.pow(Math.max(0, all / agreed - 1), 4)));
  }

  /** Chooses the frames whose vectors cover the time nearest to that of the vectors wanted. */
  private List<Source> sources(List<Integer> references) {
    int start = references.get(0) - target.time;
    int end = references.size() > 1 ? references.get(1) - target.time : 0;
    List<Source> sources = new ArrayList<>();
    for (PlacedFrame frame : around) {
      boolean allowed =
          switch (mending.sources()) {
            case CAUSAL -> frame.time - target.time < 0;
            case ANTI_CAUSAL -> frame.time - target.time > 0;
            default -> frame.time != target.time;
          };
      if (allowed && frame.picture.type() != FrameType.I && frame.hasSizeOf(target)) {
        double apart =
            Math.abs((double) frame.firstReference(0) - target.time - start)
                + Math.abs((double) frame.firstReference(1) - target.time - end);
        sources.add(new Source(frame, Math.pow(1 + apart / (2 * step), -3)));
      }
    }
    sources.sort(Comparator.comparingDouble(source -> -source.weight()));
    return sources.stream()
        .limit(mending.sources() == MotionSources.ALL ? MAX_SOURCES : 1)
        .filter(source -> source.weight() >= MIN_WEIGHT * sources.get(0).weight())
        .toList();
  }

  /** Returns 1 for a source that agrees with the intact macroblocks, and less as it does not. */
  private float fit(MotionField field, MotionField intact) {
    float misfit = 0;
    float weight = 0;
    for (int i = 0; i < field.x.length; i++) {
      if (intact.weight[i] > 0 && field.weight[i] > 0) {
        misfit += intact.weight[i] * field.distance(i, intact.x[i], intact.y[i]);
        weight += intact.weight[i];
      }
    }
    // Two rows' worth of agreement is assumed, so that a few macroblocks decide little.
    return 1 / (1 + step * misfit / (weight + 2 * field.width) / MISFIT);
  }
}
