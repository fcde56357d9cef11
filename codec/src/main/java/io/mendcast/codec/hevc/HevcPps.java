package io.mendcast.codec.hevc;

import io.mendcast.codec.frames.BitReader;

/** What slice headers need from an HEVC picture parameter set: its first fields (7.3.2.3). */
record HevcPps(
    int id, int spsId, boolean hasDependentSlices, boolean hasOutputFlag, int extraBits) {
  /**
   * How pictures are divided and predicted. It is read where the first fields end.
   *
   * @param plain whether it has no tool that adds to a skipped slice, or filters across its edges
   */
  record Layout(boolean constrainedIntra, boolean tiles, boolean wavefronts, boolean plain) {
    static Layout read(BitReader in) {
      in.skip(1); // sign hiding
      int tools = in.bits(1); // cabac_init_present_flag
      in.skipCodes(2); // list sizes
      tools |= in.se(); // init_qp_minus26
      boolean constrainedIntra = in.flag();
      in.skip(1); // transform skip
      in.skipCodes(in.flag() ? 3 : 2); // quantiser depth and chroma offsets
      tools |= in.bits(4); // slice offsets, weighted prediction, transquant bypass
      boolean tiles = in.flag();
      boolean wavefronts = in.flag();
      // Filters across slices, deblocking control, scaling lists and modified reference lists;
      // then the lowest merge level, and no extensions.
      boolean plain = tools == 0 && !tiles && wavefronts && in.bits(7) == 0b0000100;
      return new Layout(constrainedIntra, tiles, wavefronts, plain);
    }
  }

  static HevcPps read(BitReader in) {
    return new HevcPps(in.ue(63), in.ue(15), in.flag(), in.flag(), in.bits(3));
  }
}
