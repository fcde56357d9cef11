package io.mendcast.codec;

import java.util.ArrayDeque;
import java.util.Deque;

/** Finds H.264 frames. Each is taken to depend on all the reference frames a decoder can hold. */
final class H264Parser implements VideoParser {
  private final FrameAssembler frames;
  private final Deque<Long> held = new ArrayDeque<>();

  H264Parser(FrameAssembler frames) {
    this.frames = frames;
  }

  @Override
  public Role role(int firstByte) {
    return switch (firstByte & 0x1F) {
      case 1, 2, 5 -> Role.PICTURE;
      case 7, 8 -> Role.PARAMETER_SET;
      case 6, 9 -> Role.DELIMITER;
      default -> Role.SKIPPED;
    };
  }

  @Override
  public boolean read(byte[] unit, int length, boolean last) {
    if (role(unit[0]) != Role.PICTURE) {
      return true;
    }
    BitReader in = new BitReader(unit, 1, length);
    boolean first = in.ue(Integer.MAX_VALUE) == 0;
    int sliceType = in.ue(9) % 5;
    if (in.isExhausted() && !last) {
      return false;
    }
    if (first) {
      FrameType type =
          sliceType == 1 ? FrameType.B : sliceType % 3 == 0 ? FrameType.P : FrameType.I;
      Frame frame = frames.startFrame(type, type == FrameType.I);
      if (type == FrameType.I) {
        held.clear();
      }
      held.forEach(frame::refer);
      if ((unit[0] & 0x60) != 0) {
        frame.markReference();
        held.addFirst(frame.id());
      }
      if (held.size() > 16) {
        held.removeLast();
      }
    }
    frames.commit();
    return true;
  }
}
