package io.mendcast.concealment.mpeg2;

import static java.util.Objects.requireNonNull;

import com.google.common.primitives.Ints;
import io.mendcast.codec.frames.FrameType;
import io.mendcast.codec.mpeg2.Mpeg2Macroblock;
import io.mendcast.codec.mpeg2.Mpeg2Macroblock.Intra;
import io.mendcast.codec.mpeg2.Mpeg2Macroblock.Predicted;
import io.mendcast.codec.mpeg2.Mpeg2Macroblock.Vector;
import io.mendcast.codec.mpeg2.Mpeg2PictureHeader;
import io.mendcast.codec.mpeg2.Mpeg2SliceReader;
import io.mendcast.codec.mpeg2.Mpeg2SliceWriter;
import io.mendcast.concealment.mpeg2.Mpeg2Frame.Velocity;
import io.mendcast.concealment.pes.Pes;
import io.mendcast.concealment.pes.SceneCut;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Completes one frame. A lost macroblock moves like those above and below it, and like the same
 * place in the last P frame. At a scene cut it gets their colour.
 */
final class RowFiller {
  /** The last P frame counts as much as a neighbour that is so many rows away. */
  private static final double PRIOR_ROWS = 1.5;

  /** An encoder that codes more than this share of a P frame as intra has met a cut. */
  private static final double MAX_INTRA_SHARE = 0.8;

  private final Mpeg2Frame frame;
  private final @Nullable Mpeg2Frame lastP;
  private final boolean spatial;
  private final Mpeg2PictureHeader header;

  /** The other frames are the latest of their types, if there are any of this size. */
  RowFiller(Mpeg2Frame frame, @Nullable Mpeg2Frame lastI, @Nullable Mpeg2Frame lastP) {
    this.frame = frame;
    this.lastP = lastP;
    Mpeg2PictureHeader own = frame.header;
    boolean intra = own.type() == FrameType.I;
    spatial = intra ? lastI == null || isCutSince(lastI) : isMostlyIntra();
    // An I picture cannot hold predicted macroblocks, but a P picture can hold all of its own.
    header =
        intra && !spatial && !frame.isWhole() ? own.as(FrameType.P, own.temporalReference()) : own;
  }

  Mpeg2PictureHeader header() {
    return header;
  }

  List<byte[]> slices() {
    List<byte[]> slices = new ArrayList<>();
    int next = 0;
    for (Mpeg2SliceReader slice : frame.slices()) {
      fill(next, slice.first(), slices);
      slices.add(slice.wholePart(header.type()));
      next = slice.first() + slice.macroblocks().size();
    }
    fill(next, frame.size(), slices);
    return slices;
  }

  private boolean isCutSince(Mpeg2Frame earlier) {
    if (lastP != null && hasPanned(lastP, Pes.ticksBetween(earlier.pts, frame.pts))) {
      return false;
    }
    SceneCut cut = new SceneCut();
    for (int i = 0; i < frame.size(); i++) {
      if (earlier.macroblock(i) instanceof Intra old && frame.macroblock(i) instanceof Intra now) {
        cut.add(means(old), means(now));
      }
    }
    return cut.isLikely();
  }

  /** Tells whether a frame's mean motion, kept up so long, brings a quarter of a new view. */
  private static boolean hasPanned(Mpeg2Frame moving, long ticks) {
    double speed =
        IntStream.range(0, moving.size())
            .mapToObj(moving::velocity)
            .filter(Objects::nonNull)
            .mapToDouble(velocity -> velocity.x() + velocity.y())
            .average()
            .orElse(0);
    return Math.abs(speed) * ticks > 32 * moving.header.columns() / 4.0;
  }

  private boolean isMostlyIntra() {
    List<Mpeg2Macroblock> all =
        frame.slices().stream().flatMap(slice -> slice.macroblocks().stream()).toList();
    return all.stream().filter(Intra.class::isInstance).count()
        > MAX_INTRA_SHARE * (all.size() + frame.header.columns());
  }

  private void fill(int from, int to, List<byte[]> slices) {
    for (int first = from; first < to; ) {
      int end = Math.min(to, (first / header.columns() + 1) * header.columns());
      List<Mpeg2Macroblock> run =
          IntStream.range(first, end).mapToObj(spatial ? this::flat : this::moved).toList();
      slices.add(Mpeg2SliceWriter.write(header, first, run));
      first = end;
    }
  }

  private Mpeg2Macroblock flat(int address) {
    double[] sum = new double[3];
    double weight = 0;
    for (int other : nearest(address, at -> frame.macroblock(at) instanceof Intra)) {
      int[] means = means((Intra) requireNonNull(frame.macroblock(other)));
      double share = closeness(address, other);
      Arrays.setAll(sum, plane -> sum[plane] + share * means[plane]);
      weight += share;
    }
    return weight == 0
        ? new Intra(128, 128, 128)
        : new Intra(round(sum[0] / weight), round(sum[1] / weight), round(sum[2] / weight));
  }

  private Mpeg2Macroblock moved(int address) {
    Velocity prior = lastP == null ? null : lastP.velocity(address);
    double weight = prior == null ? 0 : 1 / PRIOR_ROWS;
    double x = prior == null ? 0 : weight * prior.x();
    double y = prior == null ? 0 : weight * prior.y();
    List<Integer> neighbours =
        frame.header.type() == FrameType.I || frame.isStandIn()
            ? List.of()
            : nearest(address, at -> frame.velocity(at) != null);
    for (int other : neighbours) {
      Velocity velocity = requireNonNull(frame.velocity(other));
      x += closeness(address, other) * velocity.x();
      y += closeness(address, other) * velocity.y();
      weight += closeness(address, other);
    }
    Velocity mean = weight == 0 ? new Velocity(0, 0) : new Velocity(x / weight, y / weight);
    // Beside a cut, or at the start of a closed group, a B frame has only one usable reference.
    boolean forward = anyUses(neighbours, Predicted::forward);
    boolean backward = header.type() == FrameType.B && anyUses(neighbours, Predicted::backward);
    return new Predicted(
        forward ? vector(mean, frame.pastTicks) : null,
        backward ? vector(mean, -frame.futureTicks) : null);
  }

  private boolean anyUses(
      List<Integer> neighbours, Function<Predicted, @Nullable Vector> direction) {
    return neighbours.isEmpty()
        || neighbours.stream()
            .anyMatch(
                at -> frame.macroblock(at) instanceof Predicted p && direction.apply(p) != null);
  }

  /** Returns the nearest macroblock above and the nearest below that pass a test. */
  private List<Integer> nearest(int address, IntPredicate usable) {
    List<Integer> found = new ArrayList<>();
    for (int step : new int[] {-header.columns(), header.columns()}) {
      IntStream.iterate(address, at -> at >= 0 && at < frame.size(), at -> at + step)
          .filter(usable)
          .findFirst()
          .ifPresent(found::add);
    }
    return found;
  }

  private double closeness(int address, int other) {
    return (double) header.columns() / Math.abs(other - address);
  }

  private static Vector vector(Velocity velocity, long ticks) {
    return new Vector(round(velocity.x() * ticks), round(velocity.y() * ticks));
  }

  private static int[] means(Intra intra) {
    return new int[] {intra.luma(), intra.blue(), intra.red()};
  }

  private static int round(double value) {
    return Ints.saturatedCast(Math.round(value));
  }
}
