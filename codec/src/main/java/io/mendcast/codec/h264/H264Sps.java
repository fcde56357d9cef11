package io.mendcast.codec.h264;

import io.mendcast.codec.frames.BitReader;
import java.util.Set;

/** What slice headers need from an H.264 sequence parameter set (7.3.2.1.1). */
final class H264Sps {
  private static final Set<Integer> PROFILES_WITH_CHROMA_FORMAT =
      Set.of(100, 110, 122, 244, 44, 83, 86, 118, 128, 138, 139, 134, 135, 144);

  final int id;
  final boolean separateColourPlanes;
  final boolean hasChroma;
  final int frameNumBits;
  final int orderType;
  final int orderLsbBits;
  final boolean orderDeltasAlwaysZero;
  final int offsetForNonReference;
  final int offsetToBottomField;
  final int[] offsetsInCycle;
  final int maxReferenceFrames;
  final boolean framesOnly;

  H264Sps(BitReader in) {
    int profile = in.bits(8);
    in.skip(16); // constraint flags, level_idc
    id = in.ue(31);
    boolean extended = PROFILES_WITH_CHROMA_FORMAT.contains(profile);
    int chromaFormat = extended ? in.ue(3) : 1;
    separateColourPlanes = chromaFormat == 3 && in.flag();
    hasChroma = chromaFormat != 0 && !separateColourPlanes;
    if (extended) {
      in.skipCodes(2); // bit depths
      in.skip(1); // qpprime_y_zero_transform_bypass_flag
      if (in.flag()) {
        skipScalingLists(in, chromaFormat == 3 ? 12 : 8);
      }
    }
    frameNumBits = in.ue(12) + 4;
    orderType = in.ue(2);
    orderLsbBits = orderType == 0 ? in.ue(12) + 4 : 0;
    orderDeltasAlwaysZero = orderType == 1 && in.flag();
    offsetForNonReference = orderType == 1 ? in.se() : 0;
    offsetToBottomField = orderType == 1 ? in.se() : 0;
    offsetsInCycle = new int[orderType == 1 ? in.ue(255) : 0];
    for (int i = 0; i < offsetsInCycle.length; i++) {
      offsetsInCycle[i] = in.se();
    }
    maxReferenceFrames = Math.max(1, in.ue(16));
    in.skip(1); // gaps_in_frame_num_value_allowed_flag: a gap is filled either way
    in.skipCodes(2); // width, height
    framesOnly = in.flag();
  }

  int maxFrameNum() {
    return 1 << frameNumBits;
  }

  private static void skipScalingLists(BitReader in, int lists) {
    for (int list = 0; list < lists; list++) {
      int scale = in.flag() ? 8 : 0;
      for (int i = 0; scale != 0 && i < (list < 6 ? 16 : 64); i++) {
        scale = (scale + in.se()) & 0xFF;
      }
    }
  }
}
