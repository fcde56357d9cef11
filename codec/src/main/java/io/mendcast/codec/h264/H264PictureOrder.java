package io.mendcast.codec.h264;

import io.mendcast.codec.frames.PictureOrder;

/** Derives the picture order counts of H.264 (8.2.1), which give the order of output. */
final class H264PictureOrder {
  private int previousMsb;
  private int previousLsb;
  private int previousFrameNum;
  private int frameNumOffset;

  /** Returns the counts of the next picture's top and bottom fields. A field uses only its own. */
  int[] next(H264Slice slice) {
    if (slice.start.idr()) {
      reset(0);
    } else if (slice.frameNum < previousFrameNum) {
      frameNumOffset += slice.sps.maxFrameNum();
    }
    previousFrameNum = slice.frameNum;
    int top =
        switch (slice.sps.orderType) {
          case 0 -> fromLsb(slice);
          case 1 -> fromCycle(slice);
          default -> 2 * (frameNumOffset + slice.frameNum) - (slice.start.reference() ? 0 : 1);
        };
    return new int[] {top, top + slice.sps.offsetToBottomField + slice.orderDeltas[1]};
  }

  H264PictureOrder copy() {
    H264PictureOrder copy = new H264PictureOrder();
    copy.previousMsb = previousMsb;
    copy.previousLsb = previousLsb;
    copy.previousFrameNum = previousFrameNum;
    copy.frameNumOffset = frameNumOffset;
    return copy;
  }

  /** Restarts the counts after a picture whose top field now has this one. */
  void reset(int topOrder) {
    previousMsb = 0;
    previousLsb = topOrder;
    previousFrameNum = 0;
    frameNumOffset = 0;
  }

  private int fromLsb(H264Slice slice) {
    int msb =
        PictureOrder.nearestMsb(slice.orderLsb, previousLsb, previousMsb, slice.sps.orderLsbBits);
    if (slice.start.reference()) {
      previousMsb = msb;
      previousLsb = slice.orderLsb;
    }
    return msb + slice.orderLsb;
  }

  private int fromCycle(H264Slice slice) {
    int[] offsets = slice.sps.offsetsInCycle;
    boolean reference = slice.start.reference();
    int frames = frameNumOffset + slice.frameNum - (reference ? 0 : 1);
    int expected = reference ? 0 : slice.sps.offsetForNonReference;
    for (int i = 0; frames > 0 && i < offsets.length; i++) {
      int uses = (frames - 1) / offsets.length + (i <= (frames - 1) % offsets.length ? 1 : 0);
      expected += uses * offsets[i];
    }
    return expected + slice.orderDeltas[0];
  }
}
