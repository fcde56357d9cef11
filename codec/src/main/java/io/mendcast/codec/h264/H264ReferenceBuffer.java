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
  private int longTermLimit;

  List<H264StoredFrame> frames() {
    return frames;
  }

  /** Returns PrevRefFrameNum, or -1 before the first reference frame. */
  int previousFrameNum() {
    return previousFrameNum;
  }

  /** Returns MaxLongTermFrameIdx plus one. */
  int longTermLimit() {
    return longTermLimit;
  }

  H264ReferenceBuffer copy() {
    H264ReferenceBuffer copy = new H264ReferenceBuffer();
    frames.forEach(frame -> copy.frames.add(frame.copy()));
    copy.previousFrameNum = previousFrameNum;
    copy.longTermLimit = longTermLimit;
    return copy;
  }

  void clear() {
    frames.clear();
    previousFrameNum = -1;
    longTermLimit = 0;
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
      longTermLimit = 1;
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

  /** Tells whether an operation names a picture that is not here. */
  boolean lacksFrameOf(Marking marking, H264Slice slice) {
    boolean longTerm = marking.operation() == 2;
    int number = longTerm ? marking.picture() : pictureNumber(slice) - marking.picture() - 1;
    return marking.operation() <= 3 && find(number, longTerm, slice) == null;
  }

  void apply(Marking marking, H264StoredFrame current, H264Slice slice) {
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
      case 4 -> {
        longTermLimit = marking.longTermIndex();
        frames.stream()
            .filter(frame -> frame.longTermIndex >= longTermLimit)
            .forEach(frame -> frame.longTermFields = 0);
      }
      case 5 -> {
        longTermLimit = 0;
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
    frames.remove(current);
    makeRoom(slice);
    frames.add(current);
  }

  /** Forgets the frames that were freed, and returns those that must go for one more to fit. */
  List<H264StoredFrame> makeRoom(H264Slice slice) {
    frames.removeIf(frame -> (frame.shortTermFields | frame.longTermFields) == 0);
    List<H264StoredFrame> gone = new ArrayList<>();
    while (frames.size() >= slice.sps.maxReferenceFrames) {
      H264StoredFrame oldest = nextToSlideOut(slice);
      frames.remove(oldest);
      gone.add(oldest);
    }
    return gone;
  }

  private H264StoredFrame nextToSlideOut(H264Slice slice) {
    return frames.stream()
        .filter(frame -> frame.longTermFields == 0)
        .min(Comparator.comparingInt(frame -> frame.recency(slice)))
        .orElse(frames.get(0));
  }
}
