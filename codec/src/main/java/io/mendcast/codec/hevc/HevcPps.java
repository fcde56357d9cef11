package io.mendcast.codec.hevc;

import io.mendcast.codec.frames.BitReader;

/** What slice headers need from an HEVC picture parameter set: its first fields (7.3.2.3). */
record HevcPps(
    int id, int spsId, boolean hasDependentSlices, boolean hasOutputFlag, int extraBits) {
  static HevcPps read(BitReader in) {
    return new HevcPps(in.ue(63), in.ue(15), in.flag(), in.flag(), in.bits(3));
  }
}
