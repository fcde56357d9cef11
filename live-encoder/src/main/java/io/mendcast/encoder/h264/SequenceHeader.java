package io.mendcast.encoder.h264;

import com.google.common.math.IntMath;
import io.mendcast.codec.frames.BitBuffer;
import io.mendcast.encoder.settings.PictureFormat;

/** Writes the sequence parameter set that takes the place of x264's (7.3.2.1.1, E.1.1). */
final class SequenceHeader {
  /**
   * The width of frame_num and of the picture order count. x264's own are so short that a decoder
   * mistakes a gap for a wrap, and then withholds frames.
   */
  static final int NUMBER_BITS = 16;

  private static final int HIGH_PROFILE = 100;
  private static final int EXPLICIT_ASPECT = 255;
  private static final int BT_709 = 1;
  private static final int BT_601 = 6;

  /** The product of all that the usual pixel aspects divide by: 11, 9, 5, 3 and 13. */
  private static final int ASPECT_SCALE = 6435;

  private SequenceHeader() {}

  /** {@code gaps} tells a decoder that frames may be left out on purpose (8.2.5.2). */
  static byte[] write(PictureFormat format, H264Level level, boolean gaps) {
    int references = level.references(format);
    BitBuffer out = new BitBuffer().bits(8, 0x67);
    out.bits(8, HIGH_PROFILE).bits(8, 0).bits(8, level.number()).ue(0);
    out.ue(1).ue(0).ue(0).flag(false).flag(false); // 4:2:0, 8 bits, flat matrices
    out.ue(NUMBER_BITS - 4).ue(0).ue(NUMBER_BITS - 4).ue(references).flag(gaps);
    out.ue((format.width() - 1) / 16).ue((format.height() - 1) / 16);
    out.flag(true).flag(true); // only frames, and direct_8x8_inference
    int right = -format.width() & 15;
    int bottom = -format.height() & 15;
    out.flag(right + bottom > 0);
    if (right + bottom > 0) {
      out.ue(0).ue(right / 2).ue(0).ue(bottom / 2);
    }
    writeUsability(out.flag(true), format, references);
    return out.flag(true).toNalUnit();
  }

  private static void writeUsability(BitBuffer out, PictureFormat format, int references) {
    int across =
        (int) Math.max(1, Math.min(0xFFFF, Math.round(format.pixelAspect() * ASPECT_SCALE)));
    int common = IntMath.gcd(across, ASPECT_SCALE);
    out.flag(true).bits(8, EXPLICIT_ASPECT);
    out.bits(16, across / common).bits(16, ASPECT_SCALE / common);
    out.flag(false); // overscan
    int colours = format.height() > 576 ? BT_709 : BT_601;
    out.flag(true).bits(3, 5).flag(false); // any kind of video, in the limited range
    out.flag(true).bits(8, colours).bits(8, colours).bits(8, colours);
    out.flag(false); // chroma location
    // The frame rate is not a fixed one, since pictures may be left out.
    out.flag(true).bits(32, 1001).bits(32, (int) Math.round(2002 * format.frameRate())).flag(false);
    out.flag(false).flag(false).flag(false); // no HRD, no picture structure
    // Saying that no frame is reordered lets a decoder show each at once.
    out.flag(true).flag(true).ue(0).ue(0).ue(15).ue(15).ue(0).ue(references);
  }
}
