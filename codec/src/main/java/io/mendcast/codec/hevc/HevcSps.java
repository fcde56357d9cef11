package io.mendcast.codec.hevc;

import io.mendcast.codec.frames.BitReader;
import java.util.ArrayList;
import java.util.List;

/** What slice headers need from an HEVC sequence parameter set (7.3.2.2). */
final class HevcSps {
  private static final int MAX_SIDE = 65_535;
  private static final int PROFILE_BITS = 88;
  private static final int LEVEL_BITS = 8;

  /** A long-term picture that slices may name by its index. */
  record LongTerm(int orderLsb, boolean used) {}

  final int vpsId;
  final int highestTemporalId;
  final int id;
  final boolean separateColourPlanes;
  final boolean hasChroma;

  /** Sizes in samples: of the picture, the smallest coding block, and the largest. */
  final int width;

  final int height;
  final int minBlock;
  final int treeBlock;
  final boolean hasSampleOffsets;
  final boolean hasTemporalVectors;
  final int orderLsbBits;
  final int sliceAddressBits;
  final List<HevcShortTermSet> shortTermSets = new ArrayList<>();
  final boolean hasLongTerm;
  final List<LongTerm> longTerms = new ArrayList<>();

  HevcSps(BitReader in) {
    vpsId = in.bits(4);
    highestTemporalId = in.bits(3);
    in.skip(1); // sps_temporal_id_nesting_flag
    skipProfiles(in, highestTemporalId);
    id = in.ue(15);
    int chromaFormat = in.ue(3);
    separateColourPlanes = chromaFormat == 3 && in.flag();
    hasChroma = chromaFormat != 0;
    width = in.ue(MAX_SIDE);
    height = in.ue(MAX_SIDE);
    in.skipCodes(in.flag() ? 4 : 0); // conformance window
    in.skipCodes(2); // bit depths
    orderLsbBits = in.ue(12) + 4;
    in.skipCodes(3 * (in.flag() ? highestTemporalId + 1 : 1)); // buffering of each sub-layer
    minBlock = 8 << in.ue(3);
    treeBlock = minBlock << in.ue(3);
    sliceAddressBits = BitReader.bitsToIndex(columns() * rows());
    skipTransforms(in);
    in.skip(1); // amp_enabled_flag
    hasSampleOffsets = in.flag();
    skipPcm(in);
    for (int count = in.ue(64); count > 0; count--) {
      shortTermSets.add(HevcShortTermSet.read(in, shortTermSets, false));
    }
    hasLongTerm = in.flag();
    for (int count = hasLongTerm ? in.ue(32) : 0; count > 0; count--) {
      longTerms.add(new LongTerm(in.bits(orderLsbBits), in.flag()));
    }
    hasTemporalVectors = in.flag();
  }

  /** Returns the width in tree blocks. */
  int columns() {
    return (width + treeBlock - 1) / treeBlock;
  }

  int rows() {
    return (height + treeBlock - 1) / treeBlock;
  }

  boolean hasSoundSize() {
    return width > 0 && height > 0 && width % minBlock == 0 && height % minBlock == 0;
  }

  private static void skipProfiles(BitReader in, int subLayers) {
    in.skip(PROFILE_BITS + LEVEL_BITS);
    int bits = 0;
    for (int i = 0; i < subLayers; i++) {
      bits += (in.flag() ? PROFILE_BITS : 0) + (in.flag() ? LEVEL_BITS : 0);
    }
    in.skip(subLayers == 0 ? 0 : 2 * (8 - subLayers) + bits);
  }

  private static void skipTransforms(BitReader in) {
    in.skipCodes(4); // transform sizes and depths
    boolean scaling = in.flag();
    if (scaling && in.flag()) {
      skipScalingLists(in);
    }
  }

  private static void skipPcm(BitReader in) {
    if (in.flag()) {
      in.skip(8);
      in.skipCodes(2);
      in.skip(1);
    }
  }

  private static void skipScalingLists(BitReader in) {
    for (int size = 0; size < 4; size++) {
      int coefficients = size == 0 ? 16 : size == 1 ? 64 : 65;
      for (int matrix = 0; matrix < (size == 3 ? 2 : 6); matrix++) {
        in.skipCodes(in.flag() ? coefficients : 1);
      }
    }
  }
}
