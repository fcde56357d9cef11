package io.mendcast.codec;

import static io.mendcast.codec.ts.TsFramer.PACKET_BYTES;

import io.mendcast.codec.ts.TsPacket;
import java.util.function.LongConsumer;

/**
 * Finds the order in which the frames of MPEG-4 part 2 are shown (ISO/IEC 14496-2, 6.2.5), which is
 * all that is read of that codec. B frames are shown before the last frame of another type.
 */
final class Mpeg4Order {
  private static final int FRAME_START_CODE = 0x000001B6;
  private static final int B_FRAME = 2;

  private final LongConsumer onFrame;
  private int lastFourBytes = -1;
  private long anchors;

  /**
   * Each frame is announced with a number as {@link io.mendcast.codec.frames.Frame#displayOrder}.
   */
  Mpeg4Order(LongConsumer onFrame) {
    this.onFrame = onFrame;
  }

  /** Takes the next TS packet of the video. */
  void accept(byte[] bytes, int offset) {
    for (int at = TsPacket.payloadStart(bytes, offset); at < offset + PACKET_BYTES; at++) {
      int next = bytes[at] & 0xFF;
      if (lastFourBytes == FRAME_START_CODE) {
        onFrame.accept(next >> 6 == B_FRAME ? 2 * anchors : 2 * ++anchors + 1);
      }
      lastFourBytes = lastFourBytes << 8 | next;
    }
  }
}
