package io.mendcast.encoder.hevc;

import static com.google.common.base.Preconditions.checkState;

import io.mendcast.codec.entropy.Rbsp;
import io.mendcast.codec.frames.BitBuffer;
import io.mendcast.codec.frames.BitReader;
import io.mendcast.encoder.blocks.Grid;
import io.mendcast.encoder.blocks.Slices;
import io.mendcast.encoder.x265.X265Options;
import java.util.List;

/**
 * A slice as x265 wrote it, to be given another header (7.3.6.1). With a single reference and no
 * temporal vectors, its data says nothing of which frame that reference is.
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

  /** Its first tree block, and the bits that say so. */
  private final int address, addressBits;

  /** Reads the slice that has this place in its frame. */
  X265Slice(byte[] unit, int index, X265Options options, Grid grid) {
    this.unit = unit;
    in = new Rbsp(unit);
    intra = unit[0] >> 1 != TRAILING;
    Slices slices = options.slices(grid);
    address = slices.top(index) / Grid.TREE * grid.treeColumns();
    addressBits = index == 0 ? 0 : BitReader.bitsToIndex(grid.trees());
    in.seek(16 + (intra ? 2 : 1));
    checkState(in.ue(0) == 0 && in.bits(addressBits) == address, "it divides frames otherwise");
    checkState(in.ue(I_SLICE) == (intra ? I_SLICE : P_SLICE));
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
    in.bits(slices.count() == 1 ? 1 : 0); // slice_loop_filter_across_slices_enabled_flag
    int entryPoints = options.hasWavefronts(grid) ? in.ue(grid.treeRows() - 1) : 0;
    int width = entryPoints > 0 ? in.ue(24) + 1 : 0;
    in.seek(in.position() + entryPoints * width);
    keptTo = in.position();
    checkState(in.bit() == 1 && !in.isRejected(), "it wrote a slice header that cannot be read");
    dataFrom = (in.position() + 7) & -8;
  }

  int bytes() {
    return unit.length;
  }

  /** Returns it as a key frame. */
  byte[] asKeyFrame() {
    checkState(intra);
    return withData(start(IDR));
  }

  /**
   * Returns it as a later frame.
   *
   * @param order its picture order count
   * @param kept those of the frames that a decoder must keep, latest first
   * @param reference that of its reference, if it has one
   */
  byte[] asTrailing(int order, List<Integer> kept, int reference) {
    BitBuffer out = start(TRAILING);
    out.bits(X265Options.ORDER_BITS, order).flag(false).ue(kept.size()).ue(0);
    int last = order;
    for (int other : kept) {
      out.ue(last - other - 1).flag(!intra && other == reference);
      last = other;
    }
    return withData(out);
  }

  private byte[] withData(BitBuffer out) {
    in.copyTo(out, keptFrom, keptTo);
    in.copyTo(out.flag(true).align(false), dataFrom, in.length());
    return out.toNalUnit();
  }

  private BitBuffer start(int type) {
    BitBuffer out = new BitBuffer().bits(7, type).bits(9, 1).flag(address == 0);
    out.bits(type == IDR ? 1 : 0, 0).ue(0).bits(addressBits, address);
    return out.ue(intra ? I_SLICE : P_SLICE);
  }
}
