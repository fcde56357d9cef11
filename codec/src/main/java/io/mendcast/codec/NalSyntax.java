package io.mendcast.codec;

import io.mendcast.codec.frames.BitReader;
import io.mendcast.codec.h264.H264Units;
import io.mendcast.codec.hevc.HevcUnits;

/** The kinds of NAL units in H.264 and in HEVC (table 7-1 of each). */
public enum NalSyntax {
  H264,
  HEVC;

  private static final int HEVC_FIRST_KEY = 16;
  private static final int HEVC_LAST_KEY = 21;
  private static final int HEVC_VPS = 32;
  private static final int HEVC_PPS = 34;
  private static final int H264_SEI = 6;
  private static final int RECOVERY_POINT = 6;

  /** Returns its stream_type in MPEG-TS. */
  public int streamType() {
    return this == H264 ? 0x1B : 0x24;
  }

  int type(byte[] unit) {
    return this == H264 ? H264Units.type(unit) : unit[0] >> 1 & 0x3F;
  }

  boolean isSlice(byte[] unit) {
    return this == H264 ? H264Units.isSlice(unit) : type(unit) <= HEVC_LAST_KEY;
  }

  boolean isKeySlice(byte[] unit) {
    return isSlice(unit) && type(unit) >= (this == H264 ? H264Units.IDR_SLICE : HEVC_FIRST_KEY);
  }

  /**
   * A stream with open GOPs or intra refresh has recovery points (D.1.8) in place of key frames.
   */
  boolean letsDecoderStart(byte[] unit) {
    return isKeySlice(unit)
        || (this == H264 && type(unit) == H264_SEI && unit.length > 1 && unit[1] == RECOVERY_POINT);
  }

  /** Returns how many kinds of parameter sets a decoder needs. */
  int kindsOfSets() {
    return this == H264 ? 2 : 3;
  }

  boolean isParameterSet(byte[] unit) {
    int first = this == H264 ? H264Units.SPS : HEVC_VPS;
    return type(unit) >= first && type(unit) < first + kindsOfSets();
  }

  /** Returns the id of a parameter set. Of HEVC's VPS and SPS, an encoder uses one at a time. */
  int idOfSet(byte[] unit) {
    if (this == HEVC && type(unit) != HEVC_PPS) {
      return 0;
    }
    int headerBytes = this == HEVC ? 2 : type(unit) == H264Units.SPS ? 4 : 1;
    return new BitReader(unit, headerBytes, unit.length).ue(255);
  }

  boolean isDelimiter(byte[] unit) {
    return this == H264 ? type(unit) == H264Units.DELIMITER : HevcUnits.isDelimiter(unit);
  }

  /** Returns a delimiter that allows every type of slice. */
  byte[] delimiter() {
    return this == H264 ? new byte[] {H264Units.DELIMITER, (byte) 0xF0} : HevcUnits.delimiter();
  }
}
