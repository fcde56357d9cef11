package io.mendcast.codec.h264;

import io.mendcast.codec.entropy.Rbsp;
import io.mendcast.codec.frames.BitBuffer;
import io.mendcast.codec.frames.BitReader;
import io.mendcast.codec.frames.FrameType;
import io.mendcast.codec.h264.data.PictureMotion;
import io.mendcast.codec.h264.data.SliceFormat;
import io.mendcast.codec.h264.data.SliceReader;
import io.mendcast.codec.h264.data.SliceReferences;
import io.mendcast.codec.h264.data.SliceWriter;
import io.mendcast.codec.h264.intra.IntraPicture;
import java.util.List;

/** A slice of a progressive frame, whole or cut short, that can be read and written again. */
public final class H264CodedSlice {
  final H264Slice header;
  final H264Pps pps;

  private final H264Units.PictureSet set;
  private final byte[] unit;
  private final SliceFormat format;

  /** Bit positions in the unit: the end of dec_ref_pic_marking, and the end of the header. */
  private final int markingEnd;

  private final int headerEnd;

  /** Reads the rest of the header, from where {@link H264Slice} stopped (7.3.3). */
  H264CodedSlice(byte[] unit, H264Slice header, H264Units.PictureSet set, BitReader in) {
    this.unit = unit;
    this.header = header;
    this.set = set;
    pps = set.pps();
    H264Sps sps = header.sps;
    markingEnd = in.position();
    int cabacInit = pps.cabac && header.start.type() != FrameType.I ? in.ue(2) : 0;
    int qp = pps.initialQp + in.se();
    if (pps.hasDeblockingControl && in.ue(2) != 1) {
      in.skipCodes(2);
    }
    if (qp < -6 * (sps.lumaDepth - 8) || qp > 51) {
      in.reject();
    }
    headerEnd = in.position();
    format =
        new SliceFormat(
            header.start.type(),
            header.start.firstMacroblock(),
            pps.cabac,
            cabacInit,
            qp,
            header.listSizes[0],
            header.listSizes[1],
            set.transform8x8(),
            sps.direct8x8,
            header.usesSpatialDirect(),
            256 * sps.lumaDepth + 128 * sps.chromaDepth);
  }

  /** Reads the header of a slice that has just been written. */
  static H264CodedSlice written(BitBuffer out, H264Sps sps, H264Units.PictureSet set) {
    byte[] unit = out.toNalUnit();
    BitReader in = new BitReader(unit, 0, unit.length);
    H264Slice header = new H264Slice(H264Slice.Start.read(in.bits(8), in), sps, set.pps(), in);
    return new H264CodedSlice(unit, header, set, in);
  }

  /** Returns the NAL unit. Callers do not change it. */
  public byte[] unit() {
    return unit;
  }

  public FrameType type() {
    return format.type();
  }

  public int firstMacroblock() {
    return format.firstMacroblock();
  }

  public boolean usesTemporalDirect() {
    return type() == FrameType.B && !format.spatialDirect();
  }

  public int qp() {
    return format.qp();
  }

  /** Returns the width of the picture in macroblocks. */
  public int width() {
    return header.sps.width;
  }

  public int height() {
    return header.sps.height;
  }

  public boolean isInPictureOf(H264CodedSlice other) {
    return header.isInPictureOf(other.header)
        && width() == other.width()
        && height() == other.height();
  }

  /** Returns what all slices of its picture have in common. */
  public H264PictureHeader picture() {
    return H264PictureHeader.of(header, pps, unit[0] >> 5 & 3);
  }

  /** Reads the data, and keeps their motion in a picture of this slice's size. */
  public SliceReader.Extent read(SliceReferences references, PictureMotion motion) {
    return reader(new Rbsp(unit)).read(references, motion);
  }

  /** Tells whether {@link #decode} can work out its samples. */
  public boolean hasPlainSamples() {
    return header.sps.hasPlainSamples && !set.scaled();
  }

  /** Decodes the intra macroblocks before {@code end}, which are known to be whole. */
  public void decode(int end, IntraPicture picture) {
    reader(new Rbsp(unit)).decode(end, pps.chromaQpOffset, picture);
  }

  /**
   * Returns the slice, ended at a position.
   *
   * @param picture the header that an I slice gets, along with a type that allows other types in
   *     its picture. Other slices keep their own.
   */
  public H264CodedSlice endedAt(SliceWriter.Position end, H264PictureHeader picture) {
    Rbsp bits = new Rbsp(unit);
    BitBuffer out = header(bits, picture);
    SliceWriter.cut(out, bits, headerEnd, pps.cabac, end);
    return written(out, header.sps, set);
  }

  /** Returns the slice as {@link SliceWriter#extend} writes it, with a header as above. */
  public H264CodedSlice extended(
      int from, int to, SliceWriter.Samples samples, H264PictureHeader picture) {
    Rbsp bits = new Rbsp(unit);
    BitBuffer out = header(bits, picture);
    SliceWriter.extend(out, reader(bits), headerEnd, from, to, samples);
    return written(out, header.sps, set);
  }

  /**
   * Returns a slice that is no IDR's with the numbers and the marking of a header, and these lists.
   */
  H264CodedSlice rewritten(H264PictureHeader picture, List<List<H264Slice.Modification>> lists) {
    Rbsp bits = new Rbsp(unit);
    BitBuffer out = new BitBuffer();
    bits.copyTo(out, 0, header.numbersStart);
    picture.with(pps).writeNumbers(out);
    bits.copyTo(out, header.numbersEnd, header.modificationsStart);
    for (int list = 0; list < 2 && header.listSizes[list] > 0; list++) {
      out.flag(!lists.get(list).isEmpty());
      lists.get(list).forEach(step -> out.ue(step.operation()).ue(step.value()));
      if (!lists.get(list).isEmpty()) {
        out.ue(3);
      }
    }
    bits.copyTo(out, header.modificationsEnd, header.markingStart);
    picture.writeMarking(out);
    bits.copyTo(out, markingEnd, headerEnd);
    SliceWriter.copy(out, bits, headerEnd, pps.cabac, bits.stopBit() + 1);
    return written(out, header.sps, set);
  }

  private SliceReader reader(Rbsp bits) {
    return new SliceReader(bits, headerEnd, format, width(), height());
  }

  private BitBuffer header(Rbsp bits, H264PictureHeader picture) {
    BitBuffer out = new BitBuffer();
    if (type() == FrameType.I) {
      picture.with(pps).writeStart(out, firstMacroblock(), FrameType.I);
      picture.writeMarking(out);
    }
    bits.copyTo(out, type() == FrameType.I ? markingEnd : 0, headerEnd);
    return out;
  }
}
