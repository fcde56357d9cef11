package io.mendcast.sender.stream;

import io.mendcast.codec.frames.Frame;
import io.mendcast.codec.frames.FrameType;
import java.util.ArrayList;
import java.util.List;

/** The frames of one video stream that were sent lately, and what its past GOPs were like. */
public final class FrameLog {
  /** Reaches back over any usual GOP; damage from before that is forgotten. */
  private static final int MAX_FRAMES = 1024;

  /** Until a GOP has ended, it is taken to have this many frames at least. */
  private static final int ASSUMED_GOP_FRAMES = 30;

  private static final int MAX_FUTURE_FRAMES = 256;

  private final List<Frame> frames = new ArrayList<>();
  private int framesInGop;
  private double gopFrames;
  private boolean keySeen;

  /** What a live encoder says that damage would last for, in frames; otherwise -1. */
  int lastingFrames = -1;

  void add(Frame frame) {
    if (frames.size() == 2 * MAX_FRAMES) {
      frames.subList(0, MAX_FRAMES).clear();
    }
    frames.add(frame);
    if (frame.isKey()) {
      if (keySeen) {
        gopFrames = gopFrames == 0 ? framesInGop : (gopFrames + framesInGop) / 2;
      }
      keySeen = true;
      framesInGop = 0;
    }
    framesInGop = Math.min(framesInGop + 1, MAX_FRAMES);
  }

  /** Returns the frames in decode order. */
  public List<Frame> frames() {
    return frames;
  }

  /** Returns the place of the first frame that ends at or after a TS packet. */
  public int firstEndingFrom(long ts) {
    int low = 0;
    int high = frames.size();
    while (low < high) {
      int middle = (low + high) >>> 1;
      if (frames.get(middle).lastPacket() >= ts) {
        high = middle;
      } else {
        low = middle + 1;
      }
    }
    return low;
  }

  /** Returns how many frames the present GOP probably has yet to come, or a loss would reach. */
  public int framesToCome() {
    if (lastingFrames >= 0) {
      return Math.min(MAX_FUTURE_FRAMES, lastingFrames);
    }
    double expected = gopFrames == 0 ? ASSUMED_GOP_FRAMES : gopFrames;
    // A GOP that is overdue may well go on for as long again.
    double left = framesInGop <= expected + 1 ? expected - framesInGop : framesInGop - expected;
    return (int) Math.max(0, Math.min(MAX_FUTURE_FRAMES, left));
  }

  /** Returns the place of the last I or P reference frame, on which the frames to come depend. */
  public int lastAnchor() {
    int place = frames.size() - 1;
    while (place > 0
        && (frames.get(place).type() == FrameType.B || !frames.get(place).isReference())
        && !frames.get(place).isKey()) {
      place--;
    }
    return place;
  }
}
