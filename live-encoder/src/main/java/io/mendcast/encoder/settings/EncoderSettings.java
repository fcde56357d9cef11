package io.mendcast.encoder.settings;

import static com.google.common.base.Preconditions.checkArgument;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What an encoder is told.
 *
 * @param bitrate the most that the stream may take, in bit/s, with its sound and its TS headers
 * @param layers the levels of hierarchical prediction; 1 for none, or {@link #ANY_LAYERS}
 * @param lanes the chains of prediction that are interleaved; 1 for none
 * @param latency the sender's, which limits the size of a frame
 * @param takeTurns whether lanes take single frames in turn, whatever the loss; only tests ask
 * @param keyFrameInterval the longest time without a key frame, or null to follow who needs one
 * @param ffmpegEncoder the one of ffmpeg's encoders that the user has named, or null
 * @param separateLanes whether each lane can be decoded without the others. They then take single
 *     frames in turn, and each gets key frames of its own.
 */
public record EncoderSettings(
    VideoCodec codec,
    double bitrate,
    Recovery recovery,
    int layers,
    int lanes,
    Duration latency,
    boolean takeTurns,
    @Nullable Duration keyFrameInterval,
    @Nullable String ffmpegEncoder,
    boolean separateLanes) {
  /** Below this, the headers leave too little for a picture. */
  public static final double MIN_BITRATE = 100_000;

  /** What level 4.1 of H.264 allows. */
  public static final double MAX_BITRATE = 50_000_000;

  /** The most layers, and the most lanes. Further ones cost more bits than they save frames. */
  public static final int MAX_LAYERS = 3;

  /** Leaves the layers to {@link Recovery#AUTO}. The other ways of recovery then have none. */
  public static final int ANY_LAYERS = 0;

  /** Checks the ranges. */
  public EncoderSettings {
    checkArgument(
        bitrate >= MIN_BITRATE && bitrate <= MAX_BITRATE,
        "bitrate must be from 100 kbit/s to 50 Mbit/s");
    checkArgument(layers >= ANY_LAYERS && layers <= MAX_LAYERS, "layers must be from 1 to 3");
    checkArgument(lanes >= 1 && lanes <= MAX_LAYERS, "lanes must be from 1 to 3");
    checkArgument(layers <= 1 || lanes == 1, "layers and lanes do not go together; leave one out");
    checkArgument(
        layers <= 1 || recovery != Recovery.RPS_ACK,
        "rps-ack chooses every reference itself, so it has no layers; leave one out");
    checkArgument(
        codec == VideoCodec.HEVC || !recovery.refreshesBlocks(),
        "%s needs control of single blocks, which x264 does not give; use --encode hevc",
        recovery.label());
    checkArgument(
        !recovery.refreshesBlocks() || recovery.selectsReferences() || (layers <= 1 && lanes == 1),
        "%s predicts each frame from the one before, so it has no layers or lanes; leave one out",
        recovery.label());
    checkArgument(
        !separateLanes || (lanes > 1 && codec == VideoCodec.H264 && recovery != Recovery.RPS_ACK),
        "a lane can stand alone only with --encode h264 and --lanes 2 or 3, and not with rps-ack");
    checkArgument(
        keyFrameInterval == null
            || (keyFrameInterval.toMillis() >= 100
                && keyFrameInterval.compareTo(Duration.ofHours(1)) <= 0),
        "key-frame-interval must be from 100 ms to one hour");
  }

  /** Makes those whose lanes travel together. */
  public EncoderSettings(
      VideoCodec codec,
      double bitrate,
      Recovery recovery,
      int layers,
      int lanes,
      Duration latency,
      boolean takeTurns,
      @Nullable Duration keyFrameInterval,
      @Nullable String ffmpegEncoder) {
    this(
        codec,
        bitrate,
        recovery,
        layers,
        lanes,
        latency,
        takeTurns,
        keyFrameInterval,
        ffmpegEncoder,
        false);
  }

  /** Makes those that name no encoder. */
  public EncoderSettings(
      VideoCodec codec,
      double bitrate,
      Recovery recovery,
      int layers,
      int lanes,
      Duration latency,
      boolean takeTurns,
      @Nullable Duration keyFrameInterval) {
    this(codec, bitrate, recovery, layers, lanes, latency, takeTurns, keyFrameInterval, null);
  }

  /** Makes those that send regular key frames only while somebody needs them. */
  public EncoderSettings(
      VideoCodec codec,
      double bitrate,
      Recovery recovery,
      int layers,
      int lanes,
      Duration latency,
      boolean takeTurns) {
    this(codec, bitrate, recovery, layers, lanes, latency, takeTurns, null);
  }

  /** Makes those of H.264. */
  public EncoderSettings(
      double bitrate,
      Recovery recovery,
      int layers,
      int lanes,
      Duration latency,
      boolean takeTurns) {
    this(VideoCodec.H264, bitrate, recovery, layers, lanes, latency, takeTurns);
  }

  /** Makes those of H.264, and lets the loss choose the pattern of the lanes. */
  public EncoderSettings(
      double bitrate, Recovery recovery, int layers, int lanes, Duration latency) {
    this(bitrate, recovery, layers, lanes, latency, false);
  }

  /** Returns whether the encoder turns layers on and off by itself. */
  public boolean choosesLayers() {
    return layers == ANY_LAYERS && recovery == Recovery.AUTO && lanes == 1;
  }

  /** Returns the same for another codec. */
  public EncoderSettings withCodec(VideoCodec other) {
    return new EncoderSettings(
        other,
        bitrate,
        recovery,
        layers,
        lanes,
        latency,
        takeTurns,
        keyFrameInterval,
        ffmpegEncoder,
        separateLanes);
  }

  /** Returns the same with lanes that can each be decoded without the others. */
  public EncoderSettings withSeparateLanes() {
    return new EncoderSettings(
        codec,
        bitrate,
        recovery,
        layers,
        lanes,
        latency,
        takeTurns,
        keyFrameInterval,
        ffmpegEncoder,
        true);
  }

  /** Returns the nearest settings in which only key frames end damage. */
  public EncoderSettings withKeyFramesOnly() {
    Recovery plain = recovery.usesReports() ? Recovery.KEYFRAME : Recovery.NONE;
    return new EncoderSettings(
        codec, bitrate, plain, 1, 1, latency, takeTurns, keyFrameInterval, ffmpegEncoder, false);
  }

  /** Returns the options among these that only a library in this process can follow. */
  public List<String> needsOfLibrary() {
    List<String> options = new ArrayList<>();
    if (recovery != Recovery.AUTO && (recovery.selectsReferences() || recovery.refreshesBlocks())) {
      options.add("--recovery " + recovery.label());
    }
    if (layers > 1) {
      options.add("--layers " + layers);
    }
    if (lanes > 1) {
      options.add("--lanes " + lanes);
    }
    return options;
  }

  /** Tells whether a frame may be predicted from an older one than the last. */
  public boolean usesOlderFrames() {
    return recovery.selectsReferences() || layers > 1 || lanes > 1;
  }

  /** Tells whether the encoder relies on more of x265 than that documents. */
  public boolean reachesIntoX265() {
    return codec == VideoCodec.HEVC && (usesOlderFrames() || recovery.refreshesBlocks());
  }

  /** Returns the intra frames at each key frame. A separate lane's own empties the others too. */
  public int intraFramesAtKey() {
    return separateLanes ? 2 * lanes - 1 : lanes;
  }

  /** Returns the lanes in use. With rps-ack, a frame waits in its lane until it is confirmed. */
  public int encoders() {
    return recovery == Recovery.RPS_ACK && lanes == 1 ? MAX_LAYERS : lanes;
  }
}
