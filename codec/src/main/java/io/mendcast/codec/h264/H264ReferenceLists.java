package io.mendcast.codec.h264;

import static io.mendcast.codec.h264.H264Slice.FRAME;

import io.mendcast.codec.frames.FrameType;
import io.mendcast.codec.h264.H264ReferenceBuffer.Picture;
import io.mendcast.codec.h264.H264Slice.Modification;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;

/** Builds the reference picture lists of an H.264 slice (8.2.4). */
final class H264ReferenceLists {
  private final H264ReferenceBuffer buffer;
  private final H264Slice slice;
  private final boolean fills;

  private H264ReferenceLists(H264ReferenceBuffer buffer, H264Slice slice, boolean fills) {
    this.fills = fills;
    this.buffer = buffer;
    this.slice = slice;
  }

  /** Returns the frames that a P or B slice, whose picture has this order count, can use. */
  static List<H264StoredFrame> usableBy(H264Slice slice, int order, H264ReferenceBuffer buffer) {
    if (buffer.frames().stream().anyMatch(frame -> frame.id == H264StoredFrame.MISSING)) {
      return buffer.frames(); // The order and the marking of what is missing are anyone's guess.
    }
    return of(slice, order, buffer).stream().flatMap(List::stream).toList();
  }

  /** Returns both lists of a slice. Entries that name no frame of the buffer are left out. */
  static List<List<H264StoredFrame>> of(H264Slice slice, int order, H264ReferenceBuffer buffer) {
    return new H264ReferenceLists(buffer, slice, false).build(order);
  }

  /** The same, but such entries get the nearest frame of the buffer, which must not be empty. */
  static List<List<H264StoredFrame>> filled(
      H264Slice slice, int order, H264ReferenceBuffer buffer) {
    return new H264ReferenceLists(buffer, slice, true).build(order);
  }

  private List<List<H264StoredFrame>> build(int order) {
    if (slice.start.type() == FrameType.I) {
      return List.of(List.of(), List.of());
    }
    if (slice.start.type() == FrameType.P) {
      List<Picture> list0 = initial(Comparator.comparingInt(frame -> -frame.recency(slice)));
      return List.of(finish(list0, 0), List.of());
    }
    Comparator<H264StoredFrame> pastFirst = Comparator.comparing(f -> f.order() - order > 0);
    Comparator<H264StoredFrame> nearest = Comparator.comparingInt(f -> Math.abs(f.order() - order));
    List<Picture> list0 = initial(pastFirst.thenComparing(nearest));
    List<Picture> list1 = initial(pastFirst.reversed().thenComparing(nearest));
    if (list1.size() > 1 && list1.equals(list0)) {
      Collections.swap(list1, 0, 1);
    }
    return List.of(finish(list0, 0), finish(list1, 1));
  }

  private List<Picture> initial(Comparator<H264StoredFrame> shortTermOrder) {
    List<Picture> list = new ArrayList<>();
    append(list, false, shortTermOrder);
    append(list, true, Comparator.comparingInt(frame -> frame.longTermIndex));
    return list;
  }

  private void append(List<Picture> list, boolean longTerm, Comparator<H264StoredFrame> order) {
    List<H264StoredFrame> frames = new ArrayList<>(buffer.frames());
    frames.sort(order);
    List<Picture> same = marked(frames, longTerm, slice.fields);
    List<Picture> opposite =
        slice.fields == FRAME ? List.of() : marked(frames, longTerm, slice.fields ^ FRAME);
    // Fields alternate, starting with the slice's own parity (8.2.4.2.5).
    for (int i = 0; i < Math.max(same.size(), opposite.size()); i++) {
      if (i < same.size()) {
        list.add(same.get(i));
      }
      if (i < opposite.size()) {
        list.add(opposite.get(i));
      }
    }
  }

  private static List<Picture> marked(List<H264StoredFrame> frames, boolean longTerm, int fields) {
    List<Picture> pictures = new ArrayList<>();
    for (H264StoredFrame frame : frames) {
      if ((frame.marked(longTerm) & fields) == fields) {
        pictures.add(new Picture(frame, fields));
      }
    }
    return pictures;
  }

  /**
   * Applies the modifications (8.2.4.3). They name the first entries; the initial list, less those,
   * fills the rest.
   */
  private List<H264StoredFrame> finish(List<Picture> initial, int list) {
    List<H264StoredFrame> usable = new ArrayList<>();
    int size = slice.listSizes[list];
    List<Picture> rest = initial.subList(0, Math.min(size, initial.size()));
    int current = H264ReferenceBuffer.pictureNumber(slice);
    int range = slice.sps.maxFrameNum() * (slice.fields == FRAME ? 1 : 2);
    int predicted = current;
    List<Modification> steps = slice.modifications.get(list);
    for (Modification step : steps) {
      boolean longTerm = step.operation() == 2;
      int number = step.value();
      if (!longTerm) {
        predicted = (predicted + (step.operation() == 0 ? -1 : 1) * (number + 1)) & (range - 1);
        number = predicted > current ? predicted - range : predicted;
      }
      Picture named = buffer.find(number, longTerm, slice);
      if (named != null) {
        usable.add(named.frame());
        rest.remove(named);
      } else if (fills) {
        usable.add(nearest(longTerm ? current : number));
      }
    }
    for (int i = 0; i < Math.min(size - steps.size(), rest.size()); i++) {
      usable.add(rest.get(i).frame());
    }
    while (fills && usable.size() < size) {
      usable.add(usable.isEmpty() ? nearest(current) : usable.get(usable.size() - 1));
    }
    return usable;
  }

  private H264StoredFrame nearest(int pictureNumber) {
    return Collections.min(
        buffer.frames(),
        Comparator.comparingInt(frame -> Math.abs(frame.recency(slice) - pictureNumber)));
  }
}
