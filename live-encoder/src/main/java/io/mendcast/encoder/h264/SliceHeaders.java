package io.mendcast.encoder.h264;

import io.mendcast.codec.frames.BitBuffer;
import io.mendcast.encoder.steering.FramePlan;
import io.mendcast.encoder.steering.Slot;

/**
 * Writes slice headers that number the frames of all lanes as one stream, and that name each
 * frame's reference and its place in the decoder's memory (7.3.3).
 */
final class SliceHeaders {
  private static final int TYPE_P = 5;
  private static final int TYPE_I = 7;

  /** The step from a key frame to the next frame must stay well under half of the count's range. */
  private static final int MAX_ORDER_AT_KEY = 1 << 14;

  private final int longTermSlots;
  private int keyFrames;

  /**
   * The picture order count. A key frame's is 0, but the frames after it go on counting. If they
   * started again, ffmpeg would withhold them after a lost key frame, as frames that come too late.
   */
  private int order = -2;

  private long keyCount;

  SliceHeaders(int longTermSlots) {
    this.longTermSlots = longTermSlots;
  }

  /** Moves on to the next frame. */
  void begin(FramePlan plan) {
    order = plan.key() && order > MAX_ORDER_AT_KEY ? 0 : order + 2;
    if (plan.key()) {
      keyFrames++;
      keyCount = plan.slot().count();
    }
  }

  /** Returns a header of that frame, up to the end of dec_ref_pic_marking. */
  BitBuffer write(FramePlan plan, int firstMacroblock) {
    Slot slot = plan.slot();
    BitBuffer out = new BitBuffer();
    out.bits(3, plan.key() ? 3 : slot.kept() ? 2 : 0).bits(5, plan.key() ? 5 : 1);
    out.ue(firstMacroblock).ue(plan.reference() == null ? TYPE_I : TYPE_P).ue(0);
    out.bits(SequenceHeader.NUMBER_BITS, (int) (slot.count() - keyCount));
    if (plan.key()) {
      out.ue(keyFrames & 0xFF);
    }
    out.bits(SequenceHeader.NUMBER_BITS, plan.key() ? 0 : order);
    if (plan.reference() != null) {
      nameReference(out.flag(false), slot, plan.reference().slot());
    }
    if (plan.key()) {
      out.flag(false).flag(slot.isLongTerm());
    } else if (slot.kept()) {
      mark(out, slot);
    }
    return out;
  }

  private static void nameReference(BitBuffer out, Slot own, Slot reference) {
    int back = (int) (own.count() - reference.count());
    if (reference.isLongTerm()) {
      out.flag(true).ue(2).ue(reference.longTermIndex()).ue(3);
    } else if (back > 1) {
      out.flag(true).ue(0).ue(back - 1).ue(3);
    } else {
      out.flag(false);
    }
  }

  /**
   * A long-term frame frees the frame before it, and says again how many long-term frames there may
   * be. So it fits the memory of a decoder that has missed earlier ones.
   */
  private void mark(BitBuffer out, Slot slot) {
    out.flag(slot.isLongTerm());
    if (slot.isLongTerm()) {
      out.ue(1).ue(0).ue(4).ue(longTermSlots).ue(6).ue(slot.longTermIndex()).ue(0);
    }
  }
}
