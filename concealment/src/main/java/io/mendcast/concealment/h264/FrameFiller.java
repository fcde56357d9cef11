package io.mendcast.concealment.h264;

import io.mendcast.codec.frames.FrameType;
import io.mendcast.codec.h264.H264CodedSlice;
import io.mendcast.codec.h264.H264NewSlices;
import io.mendcast.codec.h264.H264PictureHeader;
import io.mendcast.codec.h264.H264References;
import io.mendcast.codec.h264.data.MotionVector;
import io.mendcast.codec.h264.data.PictureMotion;
import io.mendcast.codec.h264.data.SliceReader;
import io.mendcast.codec.h264.data.SliceWriter;
import io.mendcast.codec.h264.intra.IntraPicture;
import io.mendcast.concealment.pes.Mending;
import io.mendcast.concealment.pes.Pes;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;

/** Completes one frame: keeps every macroblock that arrived, and writes the others. */
final class FrameFiller {
  /** The widest horizontal vector of any level is twice this, and so is the widest difference. */
  private static final int HORIZONTAL_LIMIT = 4095;

  /** What is kept of a slice: its macroblocks before {@code end}. */
  private record Kept(H264CodedSlice slice, int end, SliceWriter.Position position) {}

  private final Surroundings around;
  private final PlacedFrame frame;
  private final H264References before;
  private final Mending mending;
  private final int width;
  private final int size;

  /** {@code before} is the decoder's state before the frame. */
  FrameFiller(Surroundings around, H264References before, Mending mending) {
    this.around = around;
    this.before = before;
    this.mending = mending;
    frame = around.target();
    width = frame.picture.first().width();
    size = width * frame.picture.first().height();
  }

  Picture fill() {
    List<Kept> kept = kept();
    H264PictureHeader header = frame.picture.header();
    boolean canPredict = around.followsSameSize() && !before.held().isEmpty();
    List<H264CodedSlice> slices;
    if (canPredict && !new CutDetector(around).startsScene()) {
      slices = byMotion(kept, header.isIdr() ? before.restart(header) : header);
    } else {
      boolean intra = !canPredict || frame.picture.type() == FrameType.I;
      slices = spatially(kept, header, intra ? List.of() : references());
    }
    return new Picture(frame.picture.prefix(), slices, frame.picture.pes(), false);
  }

  private List<Kept> kept() {
    List<Kept> all = new ArrayList<>();
    for (int i = 0; i < frame.picture.slices().size() && !frame.picture.isStandIn(); i++) {
      SliceReader.Extent extent = frame.extents(around.frames()).get(i);
      if (extent.position() != null) {
        all.add(new Kept(frame.picture.slices().get(i), extent.end(), extent.position()));
      }
    }
    all.sort(Comparator.comparingInt(part -> part.slice().firstMacroblock()));
    List<Kept> kept = new ArrayList<>();
    for (Kept part : all) {
      if (kept.isEmpty() || kept.get(kept.size() - 1).end() <= part.slice().firstMacroblock()) {
        kept.add(part);
      }
    }
    return kept;
  }

  private List<H264CodedSlice> byMotion(List<Kept> kept, H264PictureHeader header) {
    List<Integer> references = references();
    MotionField field = new MotionRecovery(around, before.step(), mending).recover(references);
    int[] distances = references.stream().mapToInt(time -> frame.time - time).toArray();
    int limit = header.verticalVectorLimit();
    Pes pes = frame.picture.pes();
    SliceWriter.Vectors vectors =
        mending
            .revision()
            .revise(
                pes == null ? Pes.NO_TIME : pes.pts(),
                frame.motion(around.frames()),
                distances[0],
                (list, column, row) -> vector(field, column, row, distances[list], limit));
    H264NewSlices writer = new H264NewSlices(header, frame.picture.first().qp());
    List<H264CodedSlice> slices = new ArrayList<>();
    int next = 0;
    for (Kept part : kept) {
      if (next < part.slice().firstMacroblock()) {
        slices.add(
            writer.predicted(next, part.slice().firstMacroblock(), before, references, vectors));
      }
      slices.add(part.slice().endedAt(part.position(), header));
      next = part.end();
    }
    if (next < size) {
      slices.add(writer.predicted(next, size, before, references, vectors));
    }
    return slices;
  }

  /** The references only give a new slice the type that the others of its picture have. */
  private List<H264CodedSlice> spatially(
      List<Kept> kept, H264PictureHeader header, List<Integer> references) {
    // Beside predicted macroblocks the samples are only roughly known, and would do harm.
    PictureMotion own = frame.motion(around.frames());
    IntraPicture arrived =
        own.intraCount() < own.count() ? null : frame.samples(around.frames(), size);
    SliceWriter.Samples samples =
        arrived == null
            ? SliceWriter.Samples.NONE
            : new Interpolation(arrived, width, size / width);
    List<H264CodedSlice> slices = new ArrayList<>();
    int first = kept.isEmpty() ? size : kept.get(0).slice().firstMacroblock();
    if (first > 0) {
      H264NewSlices writer = new H264NewSlices(header, frame.picture.first().qp());
      slices.add(writer.intra(0, first, before, references, samples));
    }
    for (int i = 0; i < kept.size(); i++) {
      Kept part = kept.get(i);
      int to = i + 1 < kept.size() ? kept.get(i + 1).slice().firstMacroblock() : size;
      slices.add(
          part.end() == to
              ? part.slice().endedAt(part.position(), header)
              : part.slice().extended(part.end(), to, samples, header));
    }
    return slices;
  }

  /** Returns the nearest frame before this one, and for a B frame also the nearest after it. */
  private List<Integer> references() {
    Comparator<Integer> nearest = Comparator.comparingInt(time -> Math.abs(time - frame.time));
    List<Integer> held = before.held();
    int any = Collections.min(held, nearest);
    int past = held.stream().filter(time -> time - frame.time < 0).min(nearest).orElse(any);
    int future = held.stream().filter(time -> time - frame.time > 0).min(nearest).orElse(past);
    // A slice type of 5 or more binds the other slices of its picture.
    boolean bidirectional =
        frame.picture.isStandIn()
            ? future != past
                && around.frames().stream().anyMatch(f -> f.picture.type() == FrameType.B)
            : frame.picture.type() == FrameType.B;
    return bidirectional ? List.of(past, future) : List.of(past);
  }

  /** Scales a velocity to a vector that stays within the level, and near the picture. */
  private int vector(MotionField field, int column, int row, int distance, int verticalLimit) {
    int cell = field.cellOf(column, row);
    // The place is that of the macroblock, so that its quarters are held back alike.
    return MotionVector.of(
        clamp(field.x[cell] * distance, column / 2, width, HORIZONTAL_LIMIT),
        clamp(field.y[cell] * distance, row / 2, size / width, verticalLimit));
  }

  private static int clamp(float component, int place, int places, int limit) {
    int back = Math.min(limit, 2 * MotionField.BLOCK * (place + 1));
    int ahead = Math.min(limit, 2 * MotionField.BLOCK * (places - place));
    return Math.max(-back, Math.min(ahead, Math.round(component)));
  }
}
