package io.mendcast.cli.options;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.mendcast.cli.values.Values;
import io.mendcast.encoder.settings.EncoderSettings;
import io.mendcast.encoder.settings.Recovery;
import io.mendcast.encoder.settings.VideoCodec;
import io.mendcast.sender.settings.SenderSettings;
import io.mendcast.text.Failure;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The settings of the live encoder. */
public final class EncodeOptions {
  /** Enough for a screen at 1080p or a camera at 720p, and little enough for multicast on Wi-Fi. */
  public static final double BITRATE = 3e6;

  @Option(
      names = "--encode",
      paramLabel = "CODEC",
      description = "Encode the pictures anew, steered by what receivers lack: h264 or hevc.")
  private @Nullable VideoCodec codec;

  @Option(
      names = "--encoder",
      paramLabel = "NAME",
      description =
          "Encode with one of ffmpeg's encoders, such as libx264 or h264_nvenc. Default: the system's x264 or x265, or else the best of ffmpeg's that works.")
  private @Nullable String encoder;

  @Option(
      names = "--bitrate",
      paramLabel = "RATE",
      converter = Values.Rate.class,
      description = "The most that the encoded stream takes, with its sound. Default: 3 Mbit/s.")
  private @Nullable Double bitrate;

  @Option(
      names = "--recovery",
      paramLabel = "NAME",
      description =
          "How the encoder ends damage: auto (the default), rps-nack, rps-ack, keyframe or none;"
              + " with hevc also intra-refresh, moving-region or iplr.")
  private @Nullable Recovery recovery;

  @Option(
      names = "--layers",
      paramLabel = "N",
      description =
          "Encode in 1 to 3 layers, of which the upper ones can be lost. Default: as auto finds best.")
  private @Nullable Integer layers;

  @Option(
      names = "--lanes",
      defaultValue = "1",
      paramLabel = "N",
      description =
          "Interleave up to 3 chains of frames, for one-way links. Default: ${DEFAULT-VALUE}.")
  private int lanes = 1;

  @Option(
      names = "--key-frame-interval",
      paramLabel = "TIME",
      description = "Send a key frame at least this often. Default: as the viewers need them.")
  private @Nullable Duration keyFrameInterval;

  /** Tells whether {@code --encode} is given, or {@code --encoder}, which implies it. */
  public boolean isOn() {
    return codec != null || encoder != null;
  }

  /** Returns the most that the encoder may make, in bit/s, or 0 without {@code --encode}. */
  double bitrate() {
    return isOn() ? requireNonNullElse(bitrate, BITRATE) : 0;
  }

  /**
   * Returns what the encoder is told, or nothing without {@code --encode}. It fails for options
   * that are out of range, or that make no sense together.
   *
   * @param latency the sender's
   */
  public Optional<EncoderSettings> settings(Duration latency) {
    if (!isOn()) {
      refuseIf(bitrate != null, "--bitrate");
      refuseIf(recovery != null, "--recovery");
      refuseIf(layers != null, "--layers");
      refuseIf(lanes != 1, "--lanes");
      refuseIf(keyFrameInterval != null, "--key-frame-interval");
      return Optional.empty();
    }
    try {
      EncoderSettings settings =
          new EncoderSettings(
              codec != null ? codec : VideoCodec.ofEncoder(requireNonNull(encoder)),
              bitrate(),
              requireNonNullElse(recovery, Recovery.AUTO),
              layersOrAny(layers),
              lanes,
              latency,
              false,
              keyFrameInterval,
              encoder);
      if (encoder != null && !settings.needsOfLibrary().isEmpty()) {
        throw Failure.usage(
            "ffmpeg's encoders cannot follow %s, since they take only key frames and a rate; leave that out, or --encoder"
                .formatted(String.join(" or ", settings.needsOfLibrary())));
      }
      return Optional.of(settings);
    } catch (IllegalArgumentException outOfRange) {
      throw Failure.usage(String.valueOf(outOfRange.getMessage()));
    }
  }

  /** Returns the lanes if each can take one of so many paths, and otherwise 1. */
  int splitLanes(int paths) {
    boolean separable = codec == VideoCodec.H264 && recovery != Recovery.RPS_ACK;
    return separable && lanes > 1 && lanes == paths ? lanes : 1;
  }

  /** Fails if these options are wrong, or if what the sender is told rules them out. */
  void checkAgainst(SenderSettings sender) {
    if (isOn() && sender.dropFrames()) {
      throw Failure.usage(
          "--drop-frames is for ready streams, and the encoder drops frames itself; leave it out");
    }
    if (!sender.feedback()
        && recovery != null
        && recovery != Recovery.AUTO
        && recovery.usesReports()) {
      throw Failure.usage(
          "--recovery %s needs reports, which --no-feedback rules out; leave one out"
              .formatted(recovery.label()));
    }
    settings(sender.latency());
  }

  /** Returns the encoder's setting for a value of {@code --layers}, or for none. */
  public static int layersOrAny(@Nullable Integer given) {
    if (given != null && given < 1) {
      throw Failure.usage("layers must be from 1 to 3");
    }
    return requireNonNullElse(given, EncoderSettings.ANY_LAYERS);
  }

  private static void refuseIf(boolean given, String flag) {
    if (given) {
      throw Failure.usage(flag + " is for the encoder; add --encode h264, or leave it out");
    }
  }
}
