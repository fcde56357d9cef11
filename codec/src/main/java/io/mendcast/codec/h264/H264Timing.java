package io.mendcast.codec.h264;

import io.mendcast.codec.frames.BitReader;
import io.mendcast.codec.frames.FrameType;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Reads what raw H.264 says of its own times, picture by picture and with no look ahead. */
public final class H264Timing {
  private static final int MAX_REORDERING = 16;

  /** For a stream that has B-frames and does not say how deep. It covers a pyramid of them. */
  private static final int USUAL_REORDERING = 2;

  private static final int EXPLICIT_ASPECT = 255;

  /**
   * One picture's part in time.
   *
   * @param frames how long it lasts: 1, or a half for a field
   * @param framesHeld how long after its decoding it is shown
   * @param frameSeconds how long a frame lasts, or 0 if the stream does not say
   */
  public record Picture(double frames, double framesHeld, double frameSeconds) {}

  private final Map<Integer, H264Sps> sequenceSets = new HashMap<>();
  private final Map<Integer, H264Pps> pictureSets = new HashMap<>();
  private final H264PictureOrder order = new H264PictureOrder();
  private double frameSeconds;
  private int reordering;

  /** The order count that the next picture would have if none were reordered. */
  private long nextCount;

  private boolean begun;

  /** Takes the NAL units of the next picture. */
  public Picture next(List<byte[]> units) {
    for (byte[] unit : units) {
      BitReader in = new BitReader(unit, 1, unit.length);
      if (H264Units.type(unit) == H264Units.SPS) {
        readSps(in);
      } else if (H264Units.type(unit) == H264Units.PPS) {
        H264Pps pps = new H264Pps(in);
        pictureSets.put(pps.id, pps);
      } else if (H264Units.isSlice(unit)) {
        H264Slice.Start start = H264Slice.Start.read(unit[0], in);
        H264Pps pps = pictureSets.get(start.ppsId());
        H264Sps sps = pps == null ? null : sequenceSets.get(pps.spsId);
        if (pps != null && sps != null) {
          return place(new H264Slice(start, sps, pps, in));
        }
      }
    }
    return new Picture(1, reordering, frameSeconds);
  }

  /** Encoders that reorder count each field, so a frame is 2 after the one shown before it. */
  private Picture place(H264Slice slice) {
    int count = order.next(slice)[slice.fields == H264Slice.BOTTOM ? 1 : 0];
    if (slice.start.idr() || !begun) {
      nextCount = count;
    }
    begun = true;
    if (slice.start.type() == FrameType.B && reordering == 0 && count < nextCount) {
      reordering = USUAL_REORDERING;
    }
    double held = reordering == 0 ? 0 : reordering + (double) (count - nextCount) / 2;
    int fields = slice.fields == H264Slice.FRAME ? 2 : 1;
    nextCount += fields;
    return new Picture(fields / 2.0, Math.max(0, Math.min(2 * MAX_REORDERING, held)), frameSeconds);
  }

  private void readSps(BitReader in) {
    H264Sps sps = new H264Sps(in);
    if (!in.isSound()) {
      return;
    }
    sequenceSets.put(sps.id, sps);
    in.skip(sps.framesOnly ? 0 : 2); // adaptive frame and field, direct_8x8_inference
    in.skipCodes(in.flag() ? 4 : 0); // cropping
    frameSeconds = 0;
    if (in.flag()) {
      readUsability(in);
    }
  }

  /** E.1.1. */
  private void readUsability(BitReader in) {
    in.skip(in.flag() && in.bits(8) == EXPLICIT_ASPECT ? 32 : 0);
    in.skip(in.flag() ? 1 : 0); // overscan
    if (in.flag()) {
      in.skip(4); // format and range
      in.skip(in.flag() ? 24 : 0); // colours
    }
    in.skipCodes(in.flag() ? 2 : 0); // chroma location
    if (in.flag()) {
      double tick = Integer.toUnsignedLong(in.bits(32));
      long scale = Integer.toUnsignedLong(in.bits(32));
      frameSeconds = in.isSound() && scale > 0 ? 2 * tick / (double) scale : 0;
      in.skip(1); // fixed_frame_rate_flag
    }
    boolean hasNalModel = skipBufferModel(in);
    boolean hasVclModel = skipBufferModel(in);
    in.skip(hasNalModel || hasVclModel ? 2 : 1); // low delay, picture structure
    if (in.flag()) {
      in.skip(1);
      in.skipCodes(4); // limits of sizes and vectors
      int stated = in.ue(MAX_REORDERING);
      reordering = in.isSound() ? stated : reordering;
    }
  }

  /** E.1.2. Returns whether there is one. */
  private static boolean skipBufferModel(BitReader in) {
    if (!in.flag()) {
      return false;
    }
    int schedules = in.ue(31) + 1;
    in.skip(8);
    for (int i = 0; i < schedules; i++) {
      in.skipCodes(2);
      in.skip(1);
    }
    in.skip(20);
    return true;
  }
}
