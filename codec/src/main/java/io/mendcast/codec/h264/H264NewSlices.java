package io.mendcast.codec.h264;

import io.mendcast.codec.frames.BitBuffer;
import io.mendcast.codec.frames.FrameType;
import io.mendcast.codec.h264.data.SliceFormat;
import io.mendcast.codec.h264.data.SliceWriter;
import java.util.List;

/** Writes slices of a frame that have no residual, in the stream's own entropy coding. */
public final class H264NewSlices {
  private final H264PictureHeader picture;
  private final int qp;

  /** With no residual, the quantiser only sets the strength of the deblocking filter. */
  public H264NewSlices(H264PictureHeader picture, int qp) {
    this.picture = picture;
    this.qp = qp;
  }

  /**
   * Returns a P slice if there is one reference, and a B slice if there are two.
   *
   * @param before the decoder's state before this frame
   * @param references the times of frames that it holds
   */
  public H264CodedSlice predicted(
      int from,
      int to,
      H264References before,
      List<Integer> references,
      SliceWriter.Vectors vectors) {
    BitBuffer out = new BitBuffer();
    SliceFormat format = writeHeader(out, from, before, references);
    SliceWriter.predicted(out, format, picture.sps.width, picture.sps.height, to, vectors);
    return written(out);
  }

  /** Returns a slice of intra macroblocks. It is an I slice if there are no references. */
  public H264CodedSlice intra(
      int from,
      int to,
      H264References before,
      List<Integer> references,
      SliceWriter.Samples samples) {
    BitBuffer out = new BitBuffer();
    SliceFormat format = writeHeader(out, from, before, references);
    SliceWriter.intra(out, format, picture.sps.width, picture.sps.height, to, samples);
    return written(out);
  }

  private H264CodedSlice written(BitBuffer out) {
    return H264CodedSlice.written(out, picture.sps, H264Units.PictureSet.plain(picture.pps));
  }

  private SliceFormat writeHeader(
      BitBuffer out, int from, H264References before, List<Integer> references) {
    FrameType type = List.of(FrameType.I, FrameType.P, FrameType.B).get(references.size());
    picture.writeStart(out, from, type);
    if (type == FrameType.I) {
      return finishHeader(out, type, from);
    }
    if (type == FrameType.B) {
      out.flag(true); // direct_spatial_mv_pred_flag
    }
    out.flag(true); // num_ref_idx_active_override_flag
    references.forEach(unused -> out.ue(0));
    for (int time : references) {
      H264Slice.Modification step = before.naming(time, picture);
      out.flag(true).ue(step.operation()).ue(step.value()).ue(3);
    }
    if (type == FrameType.B ? picture.pps.weightsInB : picture.pps.weightsInP) {
      out.ue(0).ue(0).bits(2 * references.size(), 0); // a table that has no weights
    }
    return finishHeader(out, type, from);
  }

  private SliceFormat finishHeader(BitBuffer out, FrameType type, int from) {
    picture.writeMarking(out);
    if (picture.pps.cabac && type != FrameType.I) {
      out.ue(0); // cabac_init_idc
    }
    out.se(qp - picture.pps.initialQp);
    if (picture.pps.hasDeblockingControl) {
      out.ue(0).se(0).se(0); // the filter is on, with no offsets
    }
    return new SliceFormat(type, from, picture.pps.cabac, 0, qp, 1, 1, false, true, true, 0);
  }
}
