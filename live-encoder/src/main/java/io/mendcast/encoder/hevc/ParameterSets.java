package io.mendcast.encoder.hevc;

import static com.google.common.base.Preconditions.checkState;

import io.mendcast.codec.entropy.Rbsp;
import io.mendcast.codec.frames.BitBuffer;

/**
 * Changes x265's parameter sets to say what the stream really needs. x265 knows of one reference
 * only, and nothing of the rate.
 */
final class ParameterSets {
  private static final int VIDEO_SET = 32;
  private static final int SEQUENCE_SET = 33;
  private static final int PROFILE_BITS = 88;

  private ParameterSets() {}

  /** Returns a set with this level and number of references (7.3.2.1, 7.3.2.2). */
  static byte[] declaring(byte[] unit, HevcLevel level, int references) {
    int type = unit[0] >> 1;
    if (type != VIDEO_SET && type != SEQUENCE_SET) {
      return unit;
    }
    Rbsp in = new Rbsp(unit);
    BitBuffer out = new BitBuffer();
    int levelAt = 16 + (type == VIDEO_SET ? 32 : 8) + PROFILE_BITS;
    in.copyTo(out, 0, levelAt);
    out.bits(8, level.number());
    in.seek(levelAt + 8);
    if (type == SEQUENCE_SET) {
      skipCodes(in, 4); // its number, the chroma format and the size
      skipCodes(in, in.bit() == 1 ? 4 : 0); // the conformance window
      skipCodes(in, 3); // bit depths, and the width of the picture order count
    }
    in.bit(); // sub_layer_ordering_info_present_flag; there is one sub-layer
    in.copyTo(out, levelAt + 8, in.position());
    skipCodes(in, 1);
    out.ue(references); // max_dec_pic_buffering_minus1
    checkState(!in.isRejected(), "it wrote a parameter set that cannot be read");
    in.copyTo(out, in.position(), in.stopBit() + 1);
    return out.toNalUnit();
  }

  private static void skipCodes(Rbsp in, int count) {
    for (int code = 0; code < count; code++) {
      in.ue(Short.MAX_VALUE);
    }
  }
}
