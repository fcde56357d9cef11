package io.mendcast.codec.hevc;

import com.google.common.collect.Lists;
import io.mendcast.codec.entropy.CabacEncoder;
import io.mendcast.codec.entropy.CabacModel;
import io.mendcast.codec.frames.BitBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.stream.IntStream;

/**
 * A frame whose blocks are all skipped, so that it is a copy of one reference or the mean of two.
 * It brings a picture parameter set of its own, in which every optional tool is off.
 *
 * @param like a picture of the same sequence
 * @param kept the pictures that a decoder must keep, as differences in picture order count
 * @param used some of those, of which it copies the nearest before this picture and after it
 */
public record HevcStandIn(
    HevcPictureHeader like,
    Kind kind,
    boolean reference,
    int temporalId,
    int order,
    SortedSet<Integer> kept,
    List<Integer> used) {

  /** Where it stands to the last random-access picture, which decides its NAL type (table 7-1). */
  public enum Kind {
    TRAILING(0),
    /** Shown before a picture that emptied the decoder. */
    DECODABLE_LEADING(6),
    /** Shown before a picture that did not. */
    SKIPPED_LEADING(8);

    private final int nalType;

    Kind(int nalType) {
      this.nalType = nalType;
    }
  }

  private static final int PPS = 34;
  private static final int DELIMITER = 35;
  private static final int QP = 26;

  /** The contexts: split_cu_flag's first, then the three of cu_skip_flag (tables 9-7 and 9-9). */
  private static final int[] INIT_VALUES = {107, 197, 185, 201};

  /**
   * Returns slices that copy some rows of a frame from its reference, if it {@linkplain
   * HevcPictureHeader#allowsRowStandIns allows} that.
   */
  public static List<byte[]> rows(HevcPictureHeader frame, int firstRow, int endRow) {
    HevcStandIn copy =
        new HevcStandIn(
            frame,
            Kind.TRAILING,
            frame.isReference(),
            frame.temporalId(),
            frame.orderLsb(),
            new TreeSet<>(frame.kept()),
            frame.used());
    return IntStream.range(firstRow, endRow)
        .mapToObj(row -> copy.slice(frame.pps.id(), row, row + 1))
        .toList();
  }

  /** Returns the NAL units of the frame. */
  public List<byte[]> units() {
    byte[] delimiter = nalHeader(DELIMITER).bits(3, 2).flag(true).toNalUnit();
    List<byte[]> units = new ArrayList<>(List.of(delimiter, parameterSet()));
    // A slice for each row or tile needs no entry points, and no contexts from the row above.
    int rows = sps().rows();
    int step = like.layout.wavefronts() ? 1 : rows;
    for (int row = 0; row < rows; ) {
      int end = Math.min(row + step, hasTiles() && row < rows / 2 ? rows / 2 : rows);
      units.add(slice(like.sparePpsId, row, end));
      row = end;
    }
    return units;
  }

  private HevcSps sps() {
    return like.slice.sps;
  }

  private boolean hasTiles() {
    return like.layout.tiles() && sps().rows() > 1;
  }

  private BitBuffer nalHeader(int type) {
    return new BitBuffer().bits(7, type).bits(6, 0).bits(3, temporalId + 1);
  }

  /** 7.3.2.3. All sets of a sequence must agree on whether there are tiles and wavefronts. */
  private byte[] parameterSet() {
    BitBuffer out = nalHeader(PPS).ue(like.sparePpsId).ue(sps().id).bits(7, 0);
    out.ue(0).ue(0).se(QP - 26).bits(3, 0).se(0).se(0).bits(4, 0);
    out.flag(hasTiles()).flag(like.layout.wavefronts());
    if (hasTiles()) {
      out.ue(0).ue(1).flag(true).flag(false); // one column, and two rows of equal height
    }
    out.flag(false).flag(true).flag(false).flag(true); // no loop filter
    return out.bits(2, 0).ue(0).bits(2, 0).flag(true).toNalUnit();
  }

  private byte[] slice(int ppsId, int firstRow, int endRow) {
    BitBuffer out = sliceHeader(ppsId, firstRow);
    CabacModel model = new CabacModel();
    for (int i = 0; i < INIT_VALUES.length; i++) {
      model.initialise(i, (INIT_VALUES[i] >> 4) * 5 - 45, ((INIT_VALUES[i] & 15) << 3) - 16, QP);
    }
    CabacEncoder bins = new CabacEncoder(out, model);
    int size = sps().treeBlock;
    for (int y = firstRow * size; y < endRow * size; y += size) {
      for (int x = 0; x < sps().width; x += size) {
        if (x > 0 || y > firstRow * size) {
          bins.carryOn(); // end_of_slice_segment_flag of the block before
        }
        skip(bins, x, y, size, firstRow * size);
      }
    }
    bins.finish();
    return out.toNalUnit();
  }

  /** 7.3.6.1. */
  private BitBuffer sliceHeader(int ppsId, int row) {
    HevcSps sps = sps();
    boolean bidirectional = used.size() > 1 && used.stream().anyMatch(delta -> delta > 0);
    BitBuffer out = nalHeader(kind.nalType + (reference ? 1 : 0));
    out.flag(row == 0).ue(ppsId);
    out.bits(row == 0 ? 0 : sps.sliceAddressBits, row * sps.columns());
    out.ue(bidirectional ? 0 : 1).bits(sps.orderLsbBits, order);
    out.flag(false).bits(sps.shortTermSets.isEmpty() ? 0 : 1, 0); // a set of its own
    List<Integer> past = Lists.reverse(List.copyOf(kept.headSet(0)));
    out.ue(past.size()).ue(kept.size() - past.size());
    writeRun(out, past);
    writeRun(out, kept.tailSet(0));
    if (sps.hasLongTerm) {
      out.bits(sps.longTerms.isEmpty() ? 1 : 2, -1); // each count is ue(0)
    }
    out.bits(sps.hasTemporalVectors ? 1 : 0, 0);
    out.bits(sps.hasSampleOffsets ? (sps.hasChroma ? 2 : 1) : 0, 0);
    out.bits(bidirectional ? 2 : 1, 0); // num_ref_idx_active_override_flag, mvd_l1_zero_flag
    out.ue(4).se(0); // one merge candidate, which does not move; slice_qp_delta
    if (hasTiles() || like.layout.wavefronts()) {
      out.ue(0); // num_entry_point_offsets
    }
    return out.flag(true).align(false);
  }

  private void writeRun(BitBuffer out, Iterable<Integer> deltas) {
    int last = 0;
    for (int delta : deltas) {
      out.ue(Math.abs(delta - last) - 1).flag(used.contains(delta));
      last = delta;
    }
  }

  /**
   * 7.3.8.4. A block is split only where it crosses the picture's edge, so those to its left and
   * above it are never smaller, and split_cu_flag always has its first context.
   */
  private void skip(CabacEncoder bins, int x, int y, int size, int sliceTop) {
    if (x >= sps().width || y >= sps().height) {
      return;
    }
    if (x + size > sps().width || y + size > sps().height) {
      for (int quarter = 0; quarter < 4; quarter++) {
        skip(bins, x + (quarter & 1) * size / 2, y + (quarter >> 1) * size / 2, size / 2, sliceTop);
      }
      return;
    }
    if (size > sps().minBlock) {
      bins.bin(0, 0);
    }
    bins.bin(1 + (x > 0 ? 1 : 0) + (y > sliceTop ? 1 : 0), 1);
  }
}
