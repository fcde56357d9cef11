package io.mendcast.codec.h264;

import static io.mendcast.codec.h264.H264Slice.FRAME;

import io.mendcast.codec.h264.H264Slice.Marking;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The reference frames that an H.264 decoder holds, and their marking (8.2.5). */
final class H264ReferenceBuffer {
  /** A frame, or one field of it. */
  record Picture(H264StoredFrame frame, int fields) {}

  private final List<H264StoredFrame> frames = new ArrayList<>();
  private int previousFrameNum = -1;

  List<H264StoredFrame> frames() {
    return frames;
  }

  void clear() {
    frames.clear();
    previousFrameNum = -1;
  }

  /** Stands in for the frames that a gap in frame_num implies (8.2.5.2). */
  void fillGap(H264Slice slice) {
    if (previousFrameNum < 0 || slice.frameNum == previousFrameNum) {
      return;
    }
    int mask = slice.sps.maxFrameNum() - 1;
    int gap = (slice.frameNum - previousFrameNum - 1) & mask;
    for (int back = Math.min(gap, slice.sps.maxReferenceFrames); back > 0; back--) {
      previousFrameNum = (slice.frameNum - back) & mask;
      H264StoredFrame missing = new H264StoredFrame(H264StoredFrame.MISSING, previousFrameNum);
      missing.shortTermFields = FRAME;
      store(missing, slice);
    }
  }

  /** Marks a reference picture, after all its slices. */
  void mark(H264StoredFrame current, H264Slice slice) {
    if (slice.markings != null) {
      if (frames.size() >= slice.sps.maxReferenceFrames) {
        nextToSlideOut(slice).keptBy = current.header;
      }
      slice.markings.forEach(marking -> apply(marking, current, slice));
    }
    if (slice.longTermIdr) {
      current.longTermFields |= slice.fields;
    }
    current.shortTermFields |= slice.fields & ~current.longTermFields;
    previousFrameNum = current.frameNum;
    store(current, slice);
  }

  /** Returns CurrPicNum. */
  static int pictureNumber(H264Slice slice) {
    return slice.fields == FRAME ? slice.frameNum : 2 * slice.frameNum + 1;
  }

  /** Finds a picture by its PicNum or LongTermPicNum (8.2.4.1). */
  @Nullable Picture find(int number, boolean longTerm, H264Slice slice) {
    boolean whole = slice.fields == FRAME;
    int wanted = whole ? number : number >> 1;
    int fields = whole || (number & 1) == 1 ? slice.fields : slice.fields ^ FRAME;
    for (H264StoredFrame frame : frames) {
      if ((frame.marked(longTerm) & fields) != 0
          && (longTerm ? frame.longTermIndex : frame.recency(slice)) == wanted) {
        return new Picture(frame, fields);
      }
    }
    return null;
  }

  private void apply(Marking marking, H264StoredFrame current, H264Slice slice) {
    switch (marking.operation()) {
      case 1, 3 -> {
        Picture picture = find(pictureNumber(slice) - marking.picture() - 1, false, slice);
        if (picture != null) {
          picture.frame().shortTermFields &= ~picture.fields();
        }
        if (picture != null && marking.operation() == 3) {
          makeLongTerm(picture.frame(), picture.fields(), marking.longTermIndex());
          picture.frame().keptBy = current.header;
        }
      }
      case 2 -> {
        Picture picture = find(marking.picture(), true, slice);
        if (picture != null) {
          picture.frame().longTermFields &= ~picture.fields();
        }
      }
      case 4 ->
          frames.stream()
              .filter(frame -> frame.longTermIndex >= marking.longTermIndex())
              .forEach(frame -> frame.longTermFields = 0);
      case 5 -> {
        frames.clear();
        current.frameNum = 0;
      }
      default -> makeLongTerm(current, slice.fields, marking.longTermIndex());
    }
  }

  private void makeLongTerm(H264StoredFrame frame, int fields, int index) {
    for (H264StoredFrame other : frames) {
      if (other != frame && other.longTermIndex == index) {
        other.longTermFields = 0;
      }
    }
    frame.longTermFields |= fields;
    frame.longTermIndex = index;
  }

  /** Adds a frame through the sliding window, which also bounds a stream that marks wrongly. */
  private void store(H264StoredFrame current, H264Slice slice) {
    frames.removeIf(f -> f == current || (f.shortTermFields | f.longTermFields) == 0);
    while (frames.size() >= slice.sps.maxReferenceFrames) {
      frames.remove(nextToSlideOut(slice));
    }
    frames.add(current);
  }

  private H264StoredFrame nextToSlideOut(H264Slice slice) {
    return frames.stream()
        .filter(frame -> frame.longTermFields == 0)
        .min(Comparator.comparingInt(frame -> frame.recency(slice)))
        .orElse(frames.get(0));
  }
}
