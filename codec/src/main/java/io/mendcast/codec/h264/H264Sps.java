package io.mendcast.codec.h264;

import io.mendcast.codec.frames.BitReader;
import java.util.Set;

/** What slices need from an H.264 sequence parameter set (7.3.2.1.1). */
final class H264Sps {
  private static final int MAX_SIDE = 4095;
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
  final boolean intraOnly;
  final boolean framesOnly;
  final int level;
  final int chromaFormat;
  final int lumaDepth;
  final int chromaDepth;

  /** Whether samples have 8 bits, and neither scaling matrices nor lossless coding apply. */
  final boolean hasPlainSamples;

  /** The size in macroblocks, if the stream has only frames. */
  final int width;

  final int height;
  final boolean direct8x8;

  H264Sps(BitReader in) {
    int profile = in.bits(8);
    in.skip(8); // constraint flags
    level = in.bits(8);
    id = in.ue(31);
    boolean extended = PROFILES_WITH_CHROMA_FORMAT.contains(profile);
    chromaFormat = extended ? in.ue(3) : 1;
    separateColourPlanes = chromaFormat == 3 && in.flag();
    hasChroma = chromaFormat != 0 && !separateColourPlanes;
    lumaDepth = 8 + (extended ? in.ue(6) : 0);
    chromaDepth = 8 + (extended ? in.ue(6) : 0);
    boolean lossless = extended && in.flag();
    boolean scaled = extended && in.flag();
    if (scaled) {
      skipScalingLists(in, chromaFormat == 3 ? 12 : 8);
    }
    hasPlainSamples = !lossless && !scaled && lumaDepth == 8 && chromaDepth == 8;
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
    int referenceFrames = in.ue(16);
    intraOnly = referenceFrames == 0;
    maxReferenceFrames = Math.max(1, referenceFrames);
    in.skip(1); // gaps_in_frame_num_value_allowed_flag: a gap is filled either way
    width = in.ue(MAX_SIDE) + 1;
    height = in.ue(MAX_SIDE) + 1;
    framesOnly = in.flag();
    direct8x8 = framesOnly && in.flag();
  }

  /** Tells whether frames of both sets have the same size and are numbered in the same way. */
  boolean isLike(H264Sps other) {
    return id == other.id
        && width == other.width
        && height == other.height
        && lumaDepth == other.lumaDepth
        && chromaDepth == other.chromaDepth
        && frameNumBits == other.frameNumBits
        && orderType == other.orderType
        && orderLsbBits == other.orderLsbBits
        && maxReferenceFrames == other.maxReferenceFrames;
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
