package io.mendcast.codec.h264;

import io.mendcast.codec.frames.BitReader;

/** What slices need from an H.264 picture parameter set (7.3.2.2). */
final class H264Pps {
  /** The macroblocks in a frame at level 6.2. */
  private static final int MAX_MAP_UNITS = 139_264;

  final int id;
  final int spsId;
  final boolean hasBottomFieldOrder;
  final int[] defaultListSizes;
  final boolean weightsInP;
  final boolean weightsInB;
  final boolean hasRedundantCount;
  final boolean cabac;
  final int sliceGroups;
  final int initialQp;
  final int chromaQpOffset;
  final boolean hasDeblockingControl;

  H264Pps(BitReader in) {
    id = in.ue(255);
    spsId = in.ue(31);
    cabac = in.flag();
    hasBottomFieldOrder = in.flag();
    sliceGroups = in.ue(7) + 1;
    if (sliceGroups > 1) {
      skipSliceGroupMap(in, sliceGroups);
    }
    defaultListSizes = new int[] {in.ue(31) + 1, in.ue(31) + 1};
    weightsInP = in.flag();
    weightsInB = in.bits(2) == 1;
    initialQp = 26 + in.se();
    in.skipCodes(1); // pic_init_qs_minus26
    chromaQpOffset = in.se();
    hasDeblockingControl = in.flag();
    in.skip(1); // constrained_intra_pred_flag
    hasRedundantCount = in.flag();
  }

  private static void skipSliceGroupMap(BitReader in, int groups) {
    switch (in.ue(6)) {
      case 0 -> in.skipCodes(groups);
      case 2 -> in.skipCodes(2 * (groups - 1));
      case 3, 4, 5 -> {
        in.skip(1);
        in.skipCodes(1);
      }
      case 6 -> in.skip((in.ue(MAX_MAP_UNITS) + 1) * BitReader.bitsToIndex(groups));
      default -> {}
    }
  }
}
