package io.mendcast.codec.h264;

import io.mendcast.codec.h264.H264Slice.Marking;
import io.mendcast.codec.h264.H264Slice.Modification;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Fits the slices of a frame to the references that a decoder holds. Which references a lost frame
 * freed can only be guessed. After a wrong guess, later headers name frames that are not there, or
 * keep too many, and a strict decoder stops.
 */
final class H264ReferenceFit {
  private final H264ReferenceBuffer buffer;
  private final int order;

  /** {@code buffer} is the decoder's before the frame, and {@code order} the frame's count. */
  H264ReferenceFit(H264ReferenceBuffer buffer, int order) {
    this.buffer = buffer;
    this.order = order;
  }

  /** Returns the slice itself if it fits, and otherwise one that does. */
  H264CodedSlice fitted(H264CodedSlice slice) {
    H264Slice header = slice.header;
    if (header.start.idr() || buffer.frames().isEmpty()) {
      return slice;
    }
    List<Marking> marking = header.start.reference() ? marking(header) : null;
    List<List<H264StoredFrame>> named = H264ReferenceLists.of(header, order, buffer);
    List<List<H264StoredFrame>> full = H264ReferenceLists.filled(header, order, buffer);
    if (named.equals(full) && Objects.equals(marking, header.markings)) {
      return slice;
    }
    return slice.rewritten(
        slice.picture().marking(marking),
        named.equals(full)
            ? header.modifications
            : full.stream().map(list -> naming(list, header)).toList());
  }

  /** Returns the operations that can be carried out, and those that make room for the frame. */
  private @Nullable List<Marking> marking(H264Slice slice) {
    H264ReferenceBuffer trial = buffer.copy();
    H264StoredFrame current = new H264StoredFrame(0, slice.frameNum);
    List<Marking> operations = new ArrayList<>();
    for (Marking marking : slice.markings == null ? List.<Marking>of() : slice.markings) {
      if (trial.lacksFrameOf(marking, slice)) {
        continue;
      }
      boolean makesLongTerm = marking.operation() == 3 || marking.operation() == 6;
      if (makesLongTerm && marking.longTermIndex() >= trial.longTermLimit()) {
        Marking raise = new Marking(4, 0, slice.sps.maxReferenceFrames);
        operations.add(raise);
        trial.apply(raise, current, slice);
      }
      operations.add(marking);
      trial.apply(marking, current, slice);
    }
    boolean slides = slice.markings == null;
    for (H264StoredFrame frame : trial.makeRoom(slice)) {
      operations.add(frame.freeingFrom(slice.frameNum, slice.sps));
      slides &= frame.longTermFields == 0;
    }
    return slides ? null : operations;
  }

  /** Returns the steps of ref_pic_list_modification that name every entry of a list (8.2.4.3). */
  private static List<Modification> naming(List<H264StoredFrame> list, H264Slice slice) {
    List<Modification> steps = new ArrayList<>();
    int predicted = slice.frameNum;
    for (H264StoredFrame frame : list) {
      steps.add(frame.nameFrom(predicted, slice.sps));
      predicted = frame.longTermFields == 0 ? frame.frameNum : predicted;
    }
    return steps;
  }
}
