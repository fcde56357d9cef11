package io.mendcast.concealment.h264;

import com.google.common.math.PairedStatsAccumulator;
import io.mendcast.codec.h264.data.PictureMotion;
import io.mendcast.codec.h264.intra.IntraPicture;
import io.mendcast.concealment.pes.SceneCut;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Tells whether a damaged frame starts a new scene, where earlier frames are of no use. Within a
 * scene, the costly macroblocks stay in much the same places from frame to frame. Only where they
 * do not are the colours compared, since that takes decoding.
 */
final class CutDetector {
  /** Across a cut, the correlation of macroblock sizes stays below this. A fast pan's may too. */
  private static final double MAX_LIKENESS = 0.3;

  /** The same where no colours can confirm it. This misses some cuts, and spares most pans. */
  private static final double MAX_LIKENESS_ALONE = 0.1;

  /** An encoder that codes more than this share of a P frame as intra has found nothing to use. */
  private static final double MAX_INTRA_SHARE = 0.7;

  /** Enough macroblocks to compare colours, which bounds the decoding of a large picture. */
  private static final int COMPARED = 2000;

  private final Surroundings around;
  private final PlacedFrame frame;

  CutDetector(Surroundings around) {
    this.around = around;
    frame = around.target();
  }

  boolean startsScene() {
    PictureMotion own = frame.motion(around.frames());
    // With less than a row there is nothing to judge by, and nothing to fill the hole from.
    if (own.count() < own.width() || own.intraCount() < MAX_INTRA_SHARE * own.count()) {
      return false;
    }
    PlacedFrame intra = around.lastIntra();
    intra = intra != null && intra.hasSizeOf(frame) ? intra : null;
    PlacedFrame past = around.nearestP(-1);
    if (reaches(MAX_LIKENESS, past, intra)) {
      return false;
    }
    IntraPicture earlier = intra == null ? null : intra.samples(List.of(), COMPARED);
    IntraPicture later = earlier == null ? null : frame.samples(around.frames(), COMPARED);
    if (earlier == null || later == null) {
      return (past != null || intra != null) && !reaches(MAX_LIKENESS_ALONE, past, intra);
    }
    SceneCut cut = new SceneCut();
    for (int i = 0; i < COMPARED; i++) {
      if (earlier.has(i) && later.has(i)) {
        cut.add(earlier.means(i), later.means(i));
      }
    }
    return cut.isLikely();
  }

  private boolean reaches(double limit, @Nullable PlacedFrame past, @Nullable PlacedFrame intra) {
    return likeness(past, around.nearestP(1)) >= limit
        || likeness(past, frame) >= limit
        || likeness(intra, frame) >= limit;
  }

  /** Returns the correlation of the logarithms of the sizes of two frames' macroblocks. */
  private double likeness(@Nullable PlacedFrame one, @Nullable PlacedFrame other) {
    if (one == null || other == null) {
      return 0;
    }
    PictureMotion first = one.motion(around.frames());
    PictureMotion second = other.motion(around.frames());
    PairedStatsAccumulator sizes = new PairedStatsAccumulator();
    for (int i = 0; i < first.width() * first.height(); i++) {
      if (first.has(i) && second.has(i)) {
        // A byte is added, so that macroblocks which cost next to nothing count as alike.
        sizes.add(Math.log(8 + first.codedBits(i)), Math.log(8 + second.codedBits(i)));
      }
    }
    boolean varies =
        sizes.count() > 1
            && sizes.xStats().populationVariance() * sizes.yStats().populationVariance() > 0;
    return varies ? sizes.pearsonsCorrelationCoefficient() : 0;
  }
}
