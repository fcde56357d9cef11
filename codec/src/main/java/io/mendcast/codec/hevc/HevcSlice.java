package io.mendcast.codec.hevc;

import io.mendcast.codec.frames.BitReader;
import io.mendcast.codec.frames.FrameType;
import java.util.ArrayList;
import java.util.List;

/** An HEVC slice segment header, as far as its reference picture set (7.3.6.1). */
final class HevcSlice {
  private static final FrameType[] TYPES = {FrameType.B, FrameType.P, FrameType.I};

  /** The NAL header and the start of the slice header, which need no parameter sets. */
  record Start(int nalType, int temporalId, boolean first, int ppsId) {
    static Start read(int nalType, int temporalId, BitReader in) {
      boolean first = in.flag();
      in.skip(nalType >= 16 ? 1 : 0); // no_output_of_prior_pics_flag
      return new Start(nalType, temporalId, first, in.ue(63));
    }

    /** BLA, IDR or CRA. */
    boolean isRandomAccess() {
      return nalType >= 16;
    }

    /** BLA or IDR: unlike a CRA, these cut off the leading pictures from all that came before. */
    boolean emptiesDecoder() {
      return nalType >= 16 && nalType <= 20;
    }

    boolean isIdr() {
      return nalType == 19 || nalType == 20;
    }

    /** RADL or RASL. */
    boolean isLeading() {
      return nalType >= 6 && nalType <= 9;
    }

    boolean isUnusedInItsSubLayer() {
      return nalType < 16 && nalType % 2 == 0;
    }
  }

  /** A long-term picture. Its order count is whole only if {@code msbCycles} is not -1. */
  record LongTerm(int orderLsb, int msbCycles, boolean used) {}

  final Start start;
  final HevcSps sps;

  /** Its first tree block. */
  final int address;

  /** A dependent segment has no header of its own, and none of the fields below. */
  final boolean dependent;

  final FrameType type;
  final int orderLsb;

  /** Where the order count is, in bits after the NAL header. */
  final int orderLsbStart;

  final HevcShortTermSet shortTerm;
  final List<LongTerm> longTerms = new ArrayList<>();

  HevcSlice(Start start, HevcSps sps, HevcPps pps, BitReader in) {
    this.start = start;
    this.sps = sps;
    dependent = !start.first() && pps.hasDependentSlices() && in.flag();
    address = start.first() ? 0 : in.bits(sps.sliceAddressBits);
    in.skip(dependent ? 0 : pps.extraBits());
    type = dependent ? FrameType.I : TYPES[in.ue(2)];
    if (dependent || start.isIdr()) {
      orderLsb = 0;
      orderLsbStart = 0;
      shortTerm = HevcShortTermSet.EMPTY;
      return;
    }
    in.skip((pps.hasOutputFlag() ? 1 : 0) + (sps.separateColourPlanes ? 2 : 0));
    orderLsbStart = in.position();
    orderLsb = in.bits(sps.orderLsbBits);
    shortTerm =
        in.flag()
            ? pick(in, sps.shortTermSets, HevcShortTermSet.EMPTY)
            : HevcShortTermSet.read(in, sps.shortTermSets, true);
    if (sps.hasLongTerm) {
      int fromSps = sps.longTerms.isEmpty() ? 0 : in.ue(sps.longTerms.size());
      int own = in.ue(HevcShortTermSet.MAX_PICTURES);
      readLongTerms(in, fromSps, true);
      readLongTerms(in, own, false);
    }
  }

  private void readLongTerms(BitReader in, int count, boolean fromSps) {
    int cycles = 0;
    for (int i = 0; i < count; i++) {
      HevcSps.LongTerm picture =
          fromSps
              ? pick(in, sps.longTerms, sps.longTerms.get(0))
              : new HevcSps.LongTerm(in.bits(sps.orderLsbBits), in.flag());
      boolean hasMsb = in.flag();
      cycles += hasMsb ? in.ue(1 << 24) : 0;
      longTerms.add(new LongTerm(picture.orderLsb(), hasMsb ? cycles : -1, picture.used()));
    }
  }

  private static <T> T pick(BitReader in, List<T> choices, T fallback) {
    int index = in.bits(BitReader.bitsToIndex(choices.size()));
    if (index < choices.size()) {
      return choices.get(index);
    }
    in.reject();
    return fallback;
  }
}
