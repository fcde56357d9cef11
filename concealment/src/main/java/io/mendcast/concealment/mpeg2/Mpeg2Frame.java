package io.mendcast.concealment.mpeg2;

import io.mendcast.codec.mpeg2.Mpeg2Macroblock;
import io.mendcast.codec.mpeg2.Mpeg2Macroblock.Predicted;
import io.mendcast.codec.mpeg2.Mpeg2Macroblock.Vector;
import io.mendcast.codec.mpeg2.Mpeg2PictureHeader;
import io.mendcast.codec.mpeg2.Mpeg2SliceReader;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A frame, as far as it arrived. Its slices are read only if they are needed. */
final class Mpeg2Frame {
  /** Half samples for each tick. */
  record Velocity(double x, double y) {}

  final Mpeg2PictureHeader header;
  final long pts;

  /** The ticks back to the reference before it, and on to the one after it. */
  final long pastTicks;

  final long futureTicks;

  private final List<byte[]> slices;
  private final List<Mpeg2SliceReader> read = new ArrayList<>();
  private @Nullable Mpeg2Macroblock @Nullable [] macroblocks;

  Mpeg2Frame(
      Mpeg2PictureHeader header, long pts, long pastTicks, long futureTicks, List<byte[]> slices) {
    this.header = header;
    this.pts = pts;
    this.pastTicks = pastTicks;
    this.futureTicks = futureTicks;
    this.slices = slices;
  }

  int size() {
    return header.columns() * header.rows();
  }

  /** Returns the slices that have a whole macroblock, in order, and without any that overlap. */
  List<Mpeg2SliceReader> slices() {
    macroblocks();
    return read;
  }

  boolean isWhole() {
    return Arrays.stream(macroblocks()).allMatch(Objects::nonNull);
  }

  boolean isStandIn() {
    return slices.isEmpty();
  }

  /**
   * Tells whether the slices, from the first that arrived, make sense and reach the frame's end.
   */
  boolean hasNoGapFromFirstSlice() {
    return slices().size() == slices.size()
        && read.stream().allMatch(Mpeg2SliceReader::isComplete)
        && IntStream.range(read.get(0).first(), size()).allMatch(at -> macroblock(at) != null);
  }

  /** Returns a macroblock, or null if it did not arrive. */
  @Nullable Mpeg2Macroblock macroblock(int address) {
    return macroblocks()[address];
  }

  @Nullable Velocity velocity(int address) {
    if (!(macroblock(address) instanceof Predicted predicted)) {
      return null;
    }
    Vector none = new Vector(0, 0);
    Vector from = Objects.requireNonNullElse(predicted.forward(), none);
    Vector to = Objects.requireNonNullElse(predicted.backward(), none);
    double ticks =
        (predicted.forward() == null ? 0 : pastTicks)
            + (predicted.backward() == null ? 0 : futureTicks);
    return ticks <= 0
        ? null
        : new Velocity((from.x() - to.x()) / ticks, (from.y() - to.y()) / ticks);
  }

  private @Nullable Mpeg2Macroblock[] macroblocks() {
    if (macroblocks != null) {
      return macroblocks;
    }
    @Nullable Mpeg2Macroblock[] all = new Mpeg2Macroblock[size()];
    int next = 0;
    for (byte[] unit : slices) {
      Mpeg2SliceReader slice = new Mpeg2SliceReader(unit, header);
      if (!slice.macroblocks().isEmpty() && slice.first() >= next) {
        read.add(slice);
        next = slice.first();
        for (Mpeg2Macroblock macroblock : slice.macroblocks()) {
          all[next++] = macroblock;
        }
      }
    }
    macroblocks = all;
    return all;
  }
}
