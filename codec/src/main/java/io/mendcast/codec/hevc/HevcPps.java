package io.mendcast.codec.hevc;

import io.mendcast.codec.frames.BitReader;

/** What slice headers need from an HEVC picture parameter set: its first fields (7.3.2.3). */
record HevcPps(
    int id, int spsId, boolean hasDependentSlices, boolean hasOutputFlag, int extraBits) {
  /** How pictures are divided and predicted. It is read where the first fields end. */
  record Layout(boolean constrainedIntra, boolean tiles, boolean wavefronts) {
    static Layout read(BitReader in) {
      in.skip(2); // sign hiding, cabac_init_present_flag
      in.skipCodes(3); // list sizes, init_qp_minus26
      boolean constrainedIntra = in.flag();
      in.skip(1); // transform skip
      in.skipCodes(in.flag() ? 3 : 2); // quantiser depth and chroma offsets
      in.skip(4); // slice offsets, weighted prediction, transquant bypass
      return new Layout(constrainedIntra, in.flag(), in.flag());
    }
  }

  static HevcPps read(BitReader in) {
    return new HevcPps(in.ue(63), in.ue(15), in.flag(), in.flag(), in.bits(3));
  }
}
