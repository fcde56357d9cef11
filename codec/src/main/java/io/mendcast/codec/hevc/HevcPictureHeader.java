package io.mendcast.codec.hevc;

import java.util.List;

/** What a slice says of its picture. */
public final class HevcPictureHeader {
  final HevcSlice slice;
  final HevcPps pps;
  final HevcPps.Layout layout;

  /** A pps_pic_parameter_set_id that the stream has not used. */
  final int sparePpsId;

  HevcPictureHeader(HevcSlice slice, HevcPps pps, HevcPps.Layout layout, int sparePpsId) {
    this.pps = pps;
    this.slice = slice;
    this.layout = layout;
    this.sparePpsId = sparePpsId;
  }

  public boolean isFirstSlice() {
    return slice.start.first();
  }

  public boolean isRandomAccess() {
    return slice.start.isRandomAccess();
  }

  /** Tells whether it is an IDR or a BLA picture, which ends all references. */
  public boolean emptiesDecoder() {
    return slice.start.emptiesDecoder();
  }

  /** Tells whether later pictures of its own sub-layer may use it. */
  public boolean isReference() {
    return !slice.start.isUnusedInItsSubLayer();
  }

  /**
   * Tells whether its encoder can refresh just the rows that were lost: it knows where each row's
   * bytes are, and its intra blocks draw on no damaged ones.
   */
  public boolean mayBeRefreshedByRows() {
    return layout.wavefronts() && layout.constrainedIntra();
  }

  /**
   * Tells whether the slice begins a row of a P frame whose rows can each have a {@linkplain
   * HevcStandIn#rows stand-in}. That must share the frame's parameter sets, so they must be plain.
   */
  public boolean allowsRowStandIns() {
    HevcSps sps = slice.sps;
    return layout.plain()
        && !(pps.hasDependentSlices() || pps.hasOutputFlag() || pps.extraBits() > 0)
        && !(sps.hasTemporalVectors || sps.hasLongTerm)
        && sps.shortTermSets.isEmpty()
        && slice.start.nalType() <= 1
        && !used().isEmpty()
        && slice.address % sps.columns() == 0
        && row() < rows();
  }

  /** Returns the row of tree blocks in which the slice begins. */
  public int row() {
    return slice.address / slice.sps.columns();
  }

  public int rows() {
    return slice.sps.rows();
  }

  public int temporalId() {
    return slice.start.temporalId();
  }

  public int highestTemporalId() {
    return slice.sps.highestTemporalId;
  }

  public int orderLsb() {
    return slice.orderLsb;
  }

  /** Returns its picture order count, given that of a picture near it. */
  public int orderNear(int other) {
    int spare = Integer.SIZE - slice.sps.orderLsbBits;
    return other + ((slice.orderLsb - other) << spare >> spare);
  }

  /** Returns the pictures that a decoder keeps for it and later ones, as differences in order. */
  public List<Integer> kept() {
    return slice.shortTerm.entries().stream().map(HevcShortTermSet.Entry::delta).toList();
  }

  /** Returns those of the kept pictures that it may use itself. */
  public List<Integer> used() {
    return slice.shortTerm.entries().stream()
        .filter(HevcShortTermSet.Entry::used)
        .map(HevcShortTermSet.Entry::delta)
        .toList();
  }
}
