package io.mendcast.encoder.steering;

import java.nio.ByteBuffer;

/** A codec, which codes frames as {@link Steering} plans them. */
public interface FrameCoder extends AutoCloseable {
  /** What has come of a change of preset. */
  enum PresetChange {
    /** There is no such preset, or the library refuses it. */
    NONE,
    SEAMLESS,
    /** The next frame must be a key frame. */
    RESTART
  }

  /**
   * The bits that the video may take.
   *
   * @param framesApart the time since the last picture, in frames of the format; at least 1
   * @param bufferBits by how many it may run ahead of its rate
   * @param intraBits what an intra frame may take, if the buffer would make it blur the picture
   * @param arrivingBits a larger intra frame is unlikely to reach the receivers that wait for it
   */
  record Allowance(
      double bitsPerSecond,
      double framesApart,
      double bufferBits,
      double intraBits,
      double arrivingBits) {
    /** Makes one for a frame that may have any size, as far as loss goes. */
    public Allowance(
        double bitsPerSecond, double framesApart, double bufferBits, double intraBits) {
      this(bitsPerSecond, framesApart, bufferBits, intraBits, Double.POSITIVE_INFINITY);
    }

    /** Returns the same for an intra frame that should have at most so many bits to arrive. */
    public Allowance toArriveIn(double bits) {
      return new Allowance(bitsPerSecond, framesApart, bufferBits, intraBits, bits);
    }
  }

  /** Returns its stream_type in MPEG-TS. */
  int streamType();

  /** Returns how far back it can predict from. */
  ReferenceLimits limits();

  /** Returns whether a frame is one slice, so that a decoder cannot go on after a lost packet. */
  boolean holeCostsWholeFrame();

  /** Returns how many times larger the last intra frame had to be, not to blur the picture. */
  default double intraShortfall() {
    return 1;
  }

  /** Returns the library's name for its trade of speed against size. */
  String preset();

  /** Changes to the next faster preset for a step of 1, or to the next slower one for -1. */
  PresetChange changePreset(int step);

  /** Sets how many bits the next frames may take. */
  void setRate(Allowance allowance);

  /** Returns the access unit, with start codes. The time is in ticks of 90 kHz. */
  byte[] code(ByteBuffer picture, long pts, FramePlan plan);

  @Override
  void close();
}
