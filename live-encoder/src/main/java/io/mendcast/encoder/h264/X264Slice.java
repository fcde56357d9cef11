package io.mendcast.encoder.h264;

import static com.google.common.base.Preconditions.checkState;

import io.mendcast.codec.entropy.Rbsp;
import io.mendcast.codec.frames.BitBuffer;

/**
 * A slice as x264 writes it with this module's options, cut where its header is replaced (7.3.3).
 */
final class X264Slice {
  /** With 16 references and no B frames, x264's frame_num has this many bits. */
  private static final int FRAME_NUM_BITS = 5;

  final boolean intra;
  final int firstMacroblock;

  /** How many of this encoder's frames back its reference lies. */
  final int framesBack;

  /** Its quantiser, less the one in the picture parameter set. */
  final int quantiserStep;

  private final Rbsp bits;
  private final boolean cabac;
  private final int markingEnd;
  private final int headerEnd;

  X264Slice(byte[] unit, boolean cabac) {
    this.cabac = cabac;
    bits = new Rbsp(unit);
    intra = (bits.bits(8) & 0x1F) == 5;
    firstMacroblock = bits.ue(Integer.MAX_VALUE);
    boolean expected = bits.ue(9) % 5 == (intra ? 2 : 0) && bits.ue(0) == 0;
    bits.bits(FRAME_NUM_BITS);
    if (intra) {
      framesBack = 0;
      bits.ue(0xFFFF); // idr_pic_id
      bits.bits(2); // its marking
    } else {
      expected &= bits.bit() == 0 || bits.ue(0) == 0; // one reference
      framesBack = bits.bit() == 0 ? 1 : readModification();
      expected &= bits.bit() == 0; // the sliding window
    }
    markingEnd = bits.position();
    if (cabac && !intra) {
      bits.ue(2);
    }
    quantiserStep = bits.se();
    if (bits.ue(2) != 1) {
      bits.se();
      bits.se();
    }
    headerEnd = bits.position();
    checkState(expected && !bits.isRejected(), "it wrote a slice header of another form");
  }

  /** Tells from a picture parameter set whether slices use CABAC. */
  static boolean usesCabac(byte[] pictureSet) {
    // The two ids before the flag are 0, which takes a bit each.
    return (pictureSet[1] & 0x20) != 0;
  }

  /** Appends all that follows dec_ref_pic_marking to a new header, and returns the NAL unit. */
  byte[] after(BitBuffer header) {
    bits.copyTo(header, markingEnd, headerEnd);
    if (cabac) {
      header.align(true);
    }
    bits.copyTo(header, cabac ? (headerEnd + 7) & ~7 : headerEnd, bits.stopBit() + 1);
    return header.toNalUnit();
  }

  private int readModification() {
    bits.ue(0); // counts down
    int back = bits.ue(H264Level.MAX_REFERENCES - 1) + 1;
    if (bits.ue(3) != 3) {
      bits.reject();
    }
    return back;
  }
}
