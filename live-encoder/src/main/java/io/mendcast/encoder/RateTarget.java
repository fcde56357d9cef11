package io.mendcast.encoder;

import io.mendcast.encoder.settings.EncoderSettings;
import io.mendcast.protocol.steering.RateAdvice;

/** Works out the video's rate from the stream's, and which pictures there is no room for. */
final class RateTarget {
  /**
   * The video may run this far ahead of its rate. More makes sharper key frames, and longer bursts.
   */
  private static final double BUFFER_SECONDS = 0.5;

  /** A frame may keep the link busy for this share of the latency. The rest is for its repair. */
  private static final double LARGEST_FRAME = 0.4;

  /**
   * With a backlog of this share of the latency all pictures are dropped; with half, upper layers.
   */
  private static final double FULL_BACKLOG = 1.0 / 3;

  /** Sound and headers are averaged over this long. */
  private static final double OVERHEAD_SECONDS = 2;

  /** What the stream is ahead beyond its buffer is made up over this long. */
  private static final double CATCH_UP_SECONDS = 4;

  /** However much they take, the video keeps this share. */
  private static final double LEAST_VIDEO = 0.25;

  /** What a frame's PES header, PCR and half-filled last TS packet come to. */
  private static final int FRAME_OVERHEAD_BYTES = 114;

  private final double ceiling;
  private final double latencySeconds;
  private final double frameRate;
  private RateAdvice advice = RateAdvice.UNLIMITED;
  private double overheadRate;

  /** By how many bits the stream is ahead of its rate. */
  private double aheadBits;

  RateTarget(EncoderSettings settings, double frameRate) {
    ceiling = settings.bitrate();
    latencySeconds = (double) settings.latency().toMillis() / 1000;
    this.frameRate = frameRate;
    overheadRate = ceiling * 4 / 188 + frameRate * FRAME_OVERHEAD_BYTES * Byte.SIZE;
  }

  void handleAdvice(RateAdvice latest) {
    advice = latest;
  }

  /** Takes the bytes that were written after so many seconds, and how many of them are video. */
  void handleWritten(int bytes, int videoBytes, double seconds) {
    aheadBits = Math.max(0, aheadBits - streamRate() * seconds) + bytes * Byte.SIZE;
    // Sending a backlog that a higher rate made is the link's business.
    aheadBits = Math.min(aheadBits, 4 * BUFFER_SECONDS * streamRate());
    overheadRate *= Math.exp(-seconds / OVERHEAD_SECONDS);
    overheadRate += (bytes - videoBytes) * Byte.SIZE / OVERHEAD_SECONDS;
  }

  double streamRate() {
    return Math.min(ceiling, advice.streamRate());
  }

  double videoRate() {
    // The codec knows nothing of the headers that are put in later, so it runs a little over.
    double excess = Math.max(0, aheadBits - BUFFER_SECONDS * streamRate()) / CATCH_UP_SECONDS;
    return Math.max(LEAST_VIDEO * streamRate(), streamRate() - overheadRate - excess);
  }

  /** Returns by how many bits the video may run ahead, which is also the largest frame. */
  double bufferBits() {
    double bits =
        Math.min(BUFFER_SECONDS * videoRate(), LARGEST_FRAME * latencySeconds * advice.linkRate());
    return Math.max(bits, 2 * videoRate() / frameRate);
  }

  /** Tells whether a picture must be left out, since the link or the rate is overdrawn. */
  boolean isFull(boolean upperLayer) {
    double backlog = (double) advice.backlogNanos() / 1e9 / (FULL_BACKLOG * latencySeconds);
    double allowedBits = Math.max(2 * BUFFER_SECONDS * streamRate(), 2 * bufferBits());
    return backlog > (upperLayer ? 0.5 : 1) || aheadBits > (upperLayer ? 0.75 : 1) * allowedBits;
  }
}
