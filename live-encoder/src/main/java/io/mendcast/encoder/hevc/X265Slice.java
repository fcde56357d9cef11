package io.mendcast.encoder.hevc;

import static com.google.common.base.Preconditions.checkState;

import io.mendcast.codec.entropy.Rbsp;
import io.mendcast.codec.frames.BitBuffer;
import io.mendcast.encoder.blocks.Grid;
import io.mendcast.encoder.x265.X265Options;
import java.util.List;

/**
 * The one slice of a frame as x265 wrote it, to be given another header (7.3.6.1). With a single
 * reference and no temporal vectors, its data says nothing of which frame that reference is.
 */
final class X265Slice {
  private static final int TRAILING = 1;
  private static final int IDR = 20;
  private static final int P_SLICE = 1;
  private static final int I_SLICE = 2;

  private final byte[] unit;
  private final Rbsp in;
  private final boolean intra;

  /** The part of the header that stays, and the data, in bits. */
  private final int keptFrom, keptTo, dataFrom;

  /** The bytes of each row of tree blocks but the last; none without wavefronts. */
  private final int[] rowBytes;

  private final int dataBytes;

  X265Slice(byte[] unit, X265Options options, Grid grid) {
    this.unit = unit;
    in = new Rbsp(unit);
    intra = unit[0] >> 1 != TRAILING;
    in.seek(16 + (intra ? 2 : 1));
    checkState(in.ue(0) == 0 && in.ue(I_SLICE) == (intra ? I_SLICE : P_SLICE));
    if (!intra) {
      in.bits(X265Options.ORDER_BITS + 1);
      for (int pictures = in.ue(16) + in.ue(0); pictures > 0; pictures--) {
        in.ue(0);
        in.bit();
      }
    }
    keptFrom = in.position();
    in.bits(options.hasSampleOffsets() ? 2 : 0);
    if (!intra) {
      in.atMost(0, in.bit()); // num_ref_idx_active_override_flag
      in.ue(4); // five_minus_max_num_merge_cand
    }
    in.se(); // slice_qp_delta
    in.bit(); // slice_loop_filter_across_slices_enabled_flag
    rowBytes = new int[options.hasWavefronts(grid) ? in.ue(grid.treeRows() - 1) : 0];
    int width = rowBytes.length > 0 ? in.ue(24) + 1 : 0;
    for (int row = 0; row < rowBytes.length; row++) {
      rowBytes[row] = in.bits(width) + 1;
    }
    keptTo = in.position();
    checkState(in.bit() == 1 && !in.isRejected(), "it wrote a slice header that cannot be read");
    dataFrom = (in.position() + 7) & -8;
    BitBuffer header = new BitBuffer();
    in.copyTo(header, 0, dataFrom);
    dataBytes = unit.length - header.toNalUnit().length;
  }

  int bytes() {
    return unit.length;
  }

  /** Returns it as a key frame. */
  byte[] asKeyFrame() {
    checkState(intra);
    return withData(nalHeader(IDR).flag(true).flag(false).ue(0).ue(I_SLICE));
  }

  /**
   * Returns it as a later frame.
   *
   * @param order its picture order count
   * @param kept those of the frames that a decoder must keep, latest first
   * @param reference that of its reference, if it has one
   */
  byte[] asTrailing(int order, List<Integer> kept, int reference) {
    BitBuffer out = nalHeader(TRAILING).flag(true).ue(0).ue(intra ? I_SLICE : P_SLICE);
    out.bits(X265Options.ORDER_BITS, order).flag(false).ue(kept.size()).ue(0);
    int last = order;
    for (int other : kept) {
      out.ue(last - other - 1).flag(!intra && other == reference);
      last = other;
    }
    return withData(out);
  }

  /** Returns where each row but the last ends, in an access unit that ends with this slice. */
  int[] rowEnds(int accessUnitBytes) {
    int[] ends = new int[rowBytes.length];
    int end = accessUnitBytes - dataBytes;
    for (int row = 0; row < ends.length; row++) {
      end += rowBytes[row];
      ends[row] = end;
    }
    return ends;
  }

  private byte[] withData(BitBuffer out) {
    in.copyTo(out, keptFrom, keptTo);
    in.copyTo(out.flag(true).align(false), dataFrom, in.length());
    return out.toNalUnit();
  }

  private static BitBuffer nalHeader(int type) {
    return new BitBuffer().bits(7, type).bits(9, 1);
  }
}
