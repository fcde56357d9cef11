package io.mendcast.encoder;

import io.mendcast.encoder.settings.EncoderSettings;
import io.mendcast.encoder.steering.FrameCoder.Allowance;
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

  /** Lanes on separate paths keep no time for repair on request, and have intra frames in a row. */
  private static final double FULL_BACKLOG_OF_LANES = 0.6;

  /** Sound and headers are averaged over this long. */
  private static final double OVERHEAD_SECONDS = 2;

  /** What the stream is ahead beyond its buffer is made up over this long. */
  private static final double CATCH_UP_SECONDS = 4;

  /** However much they take, the video keeps this share. */
  private static final double LEAST_VIDEO = 0.25;

  /** What a frame's PES header, PCR and half-filled last TS packet come to. */
  private static final int FRAME_OVERHEAD_BYTES = 114;

  /**
   * A key frame that would blur the picture may take this much of the rate, and so much of the
   * unused rate is saved for it. A dense slide at 1080p needs 1 to 3 s of 3 Mbit/s to stay sharp.
   */
  private static final double KEY_FRAME_SECONDS = 2;

  /** What the savings lack for it may be borrowed from later frames, up to this much. */
  private static final double MAX_DEBT_SECONDS = 1.5;

  /** A still picture's key frame, which the sender paces, may keep the link busy for this long. */
  private static final double STILL_LINK_SECONDS = 1;

  /** Longer would spare what moves beside a slide, and leave less for the next joiner. */
  private static final double REPAY_SECONDS = 2;

  /**
   * Unless it is for a joiner, it borrows at most this share of the time since the last one.
   * Frequent key frames would otherwise keep the stream ahead of its rate for good.
   */
  private static final double DEBT_SHARE = 0.15;

  private final double ceiling;
  private final double latencySeconds;
  private final double frameRate;
  private final EncoderSettings settings;
  private RateAdvice advice = RateAdvice.UNLIMITED;
  private double overheadRate;

  /** By how many bits the stream is ahead of its rate. */
  private double aheadBits;

  /** The rate that has gone unused, less what large key frames have taken. A debt is negative. */
  private double savedBits;

  private double sharpIntraBits;
  private double debtLimitSeconds;
  private double secondsSinceKey;

  RateTarget(EncoderSettings settings, double frameRate) {
    ceiling = settings.bitrate();
    latencySeconds = (double) settings.latency().toMillis() / 1000;
    this.frameRate = frameRate;
    this.settings = settings;
    overheadRate = ceiling * 4 / 188 + frameRate * FRAME_OVERHEAD_BYTES * Byte.SIZE;
  }

  void handleAdvice(RateAdvice latest) {
    advice = latest;
  }

  /** Notes that the next frame is a key frame. */
  void handleKeyFrame(boolean forJoiner) {
    debtLimitSeconds =
        forJoiner ? MAX_DEBT_SECONDS : Math.min(MAX_DEBT_SECONDS, DEBT_SHARE * secondsSinceKey);
    secondsSinceKey = 0;
  }

  /** Takes the bytes that were written after so many seconds, and how many of them are video. */
  void handleWritten(int bytes, int videoBytes, double seconds) {
    account(bytes, videoBytes, seconds, 0);
  }

  /** The same for an intra frame. The savings pay for what does not fit the buffer. */
  void handleIntraWritten(int bytes, int videoBytes, double seconds) {
    double bits = videoBytes * Byte.SIZE;
    double beyond = bits - Math.max(0, bufferBits() - aheadBits);
    // One that could not be afforded is smaller than it should be.
    sharpIntraBits = affordsAnotherIntra() ? bits : Math.max(bits, sharpIntraBits);
    account(bytes, videoBytes, seconds, Math.max(0, Math.min(beyond, intraBits())));
  }

  private void account(int bytes, int videoBytes, double seconds, double fromSavings) {
    secondsSinceKey += seconds;
    double unusedBits = Math.max(0, streamRate() * seconds - aheadBits);
    aheadBits = Math.max(0, aheadBits - streamRate() * seconds) + bytes * Byte.SIZE - fromSavings;
    savedBits = Math.min(KEY_FRAME_SECONDS * streamRate(), savedBits + unusedBits) - fromSavings;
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
    double overBits = Math.max(0, aheadBits - BUFFER_SECONDS * streamRate());
    double excess = overBits / CATCH_UP_SECONDS + Math.max(0, -savedBits) / REPAY_SECONDS;
    return Math.max(LEAST_VIDEO * streamRate(), streamRate() - overheadRate - excess);
  }

  /** Returns by how many bits the video may run ahead, which is also the largest frame. */
  double bufferBits() {
    double bits = Math.min(BUFFER_SECONDS * videoRate(), linkBits());
    return Math.max(bits, 2 * videoRate() / frameRate);
  }

  /** Returns the most that an intra frame may take, to keep a still picture sharp. */
  double intraBits() {
    double affordable = Math.max(0, savedBits + debtLimitSeconds * streamRate());
    // Pictures wait while a large frame passes a narrow link, which only a still one can bear.
    double passable =
        Math.max(linkBits(), Math.min(savedBits, STILL_LINK_SECONDS * advice.linkRate()));
    if (settings.separateLanes()) {
      // The sender paces for all paths together, which is too fast for the one path of a lane.
      passable = linkBits() * settings.lanes() / settings.intraFramesAtKey();
    }
    return Math.min(Math.min(KEY_FRAME_SECONDS * streamRate(), affordable), passable);
  }

  /** Tells whether a joiner's key frame could be as large as the last sharp one. */
  boolean affordsAnotherIntra() {
    return Math.min(sharpIntraBits, KEY_FRAME_SECONDS * streamRate())
        <= savedBits + MAX_DEBT_SECONDS * streamRate();
  }

  /** Returns what a picture may take that comes so long after the last one. */
  Allowance allowance(double seconds) {
    return new Allowance(videoRate(), framesApart(seconds), bufferBits(), intraBits());
  }

  /** Returns how many frames' bits it gets. They take half of the buffer at most. */
  double framesApart(double seconds) {
    double most = bufferBits() / 2 / (videoRate() / frameRate);
    return Math.max(1, Math.min(most, Math.rint(seconds * frameRate)));
  }

  private double linkBits() {
    return LARGEST_FRAME * latencySeconds * advice.linkRate();
  }

  /** Tells whether a picture must be left out, since the link or the rate is overdrawn. */
  boolean isFull(boolean upperLayer) {
    double full = settings.separateLanes() ? FULL_BACKLOG_OF_LANES : FULL_BACKLOG;
    double backlog = (double) advice.backlogNanos() / 1e9 / (full * latencySeconds);
    double allowedBits = Math.max(2 * BUFFER_SECONDS * streamRate(), 2 * bufferBits());
    return backlog > (upperLayer ? 0.5 : 1) || aheadBits > (upperLayer ? 0.75 : 1) * allowedBits;
  }
}
