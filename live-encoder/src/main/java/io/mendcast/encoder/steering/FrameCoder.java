package io.mendcast.encoder.steering;

import java.nio.ByteBuffer;

/** A codec, which codes frames as {@link Steering} plans them. */
public interface FrameCoder extends AutoCloseable {
  /** Returns its stream_type in MPEG-TS. */
  int streamType();

  /** Returns how far back it can predict from. */
  ReferenceLimits limits();

  /** Returns whether a frame is one slice, so that a decoder cannot go on after a lost packet. */
  boolean holeCostsWholeFrame();

  /** Returns the library's name for its trade of speed against size. */
  String preset();

  /** Changes to a faster preset, if there is one. The next frame must then be a key frame. */
  boolean speedUp();

  /** Sets the video's rate, and by how many bits it may run ahead of that. */
  void setRate(double bitsPerSecond, double bufferBits);

  /** Returns the access unit, with start codes. The time is in ticks of 90 kHz. */
  byte[] code(ByteBuffer picture, long pts, FramePlan plan);

  @Override
  void close();
}
