package io.mendcast.cli.planning;

import static java.util.Objects.requireNonNull;

import io.mendcast.cli.options.EncodeOptions;
import io.mendcast.cli.values.Values;
import io.mendcast.encoder.settings.EncoderSettings;
import io.mendcast.encoder.settings.EncoderUnavailableException;
import io.mendcast.encoder.settings.Recovery;
import io.mendcast.encoder.settings.VideoCodec;
import io.mendcast.input.capture.LibraryProof;
import io.mendcast.selection.Scheme;
import io.mendcast.sender.settings.SenderSettings;
import io.mendcast.simulator.study.Contender;
import io.mendcast.text.Failure;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The live encoder's options for {@code simulate}, where a list of values is a sweep. */
final class EncodeSweep {
  @Option(
      names = "--encode",
      split = ",",
      paramLabel = "CODEC",
      description = "As for send: encode the input's pictures, and score against them.")
  private List<VideoCodec> codecs = List.of();

  @Option(
      names = "--bitrate",
      split = ",",
      paramLabel = "RATE",
      converter = Values.Rate.class,
      description = "The most that the encoded stream takes. Default: 3 Mbit/s.")
  private List<Double> bitrates = List.of(EncodeOptions.BITRATE);

  @Option(
      names = "--recovery",
      split = ",",
      paramLabel = "NAME",
      description = "As for send; a list compares them. Default: auto.")
  private List<Recovery> recoveries = List.of(Recovery.AUTO);

  @Option(names = "--layers", paramLabel = "N", description = "As for send.")
  private @Nullable Integer layers;

  @Option(names = "--lanes", paramLabel = "N", description = "As for send. Default: 1.")
  private int lanes = 1;

  @Option(names = "--key-frame-interval", paramLabel = "TIME", description = "As for send.")
  private @Nullable Duration keyFrameInterval;

  @Option(
      names = "--equal-bytes",
      description = "Take --bitrate as all that goes over the link, and fit each encoder to it.")
  private boolean equalBytes;

  boolean equalBytes() {
    return equalBytes;
  }

  boolean isOn() {
    return !codecs.isEmpty();
  }

  List<Double> bitrates() {
    return bitrates.stream().distinct().sorted().toList();
  }

  /** Returns each of the repair schemes with each codec, and its ways of recovery. */
  List<Contender> contenders(List<Contender> schemes) {
    if (schemes.stream().anyMatch(each -> each.scheme() == null)) {
      throw Failure.usage("--scheme bound needs a ready stream; leave it or --encode out");
    }
    return schemes.stream()
        .flatMap(each -> codecs.stream().flatMap(codec -> contenders(each, codec)))
        .toList();
  }

  /** Fails for options that are out of range or make no sense together, or without an encoder. */
  void check() throws EncoderUnavailableException, InterruptedException {
    if (bitrates.isEmpty() || recoveries.isEmpty()) {
      throw Failure.usage("--bitrate and --recovery need a value; give at least one");
    }
    for (Contender each : contenders(List.of(new Contender(Scheme.AUTO)))) {
      bitrates.forEach(bitrate -> settings(each, bitrate, SenderSettings.DEFAULT_ENCODED_LATENCY));
      EncoderSettings settings =
          settings(each, bitrates.get(0), SenderSettings.DEFAULT_ENCODED_LATENCY);
      LibraryProof.require(settings.codec());
      if (settings.reachesIntoX265()) {
        LibraryProof.requireX265("--recovery " + settings.recovery().label());
      }
    }
  }

  EncoderSettings settings(Contender contender, double bitrate, Duration latency) {
    try {
      return new EncoderSettings(
          requireNonNull(contender.codec()),
          bitrate,
          requireNonNull(contender.recovery()),
          EncodeOptions.layersOrAny(layers),
          lanes,
          latency,
          false,
          keyFrameInterval);
    } catch (IllegalArgumentException outOfRange) {
      throw Failure.usage(String.valueOf(outOfRange.getMessage()));
    }
  }

  /** In a comparison of both codecs, H.264 leaves out the ways that only HEVC has. */
  private Stream<Contender> contenders(Contender scheme, VideoCodec codec) {
    boolean leavesOut = codec == VideoCodec.H264 && codecs.contains(VideoCodec.HEVC);
    return recoveries.stream()
        .filter(way -> !(leavesOut && way.refreshesBlocks()))
        .map(way -> new Contender(scheme.scheme(), codec, way));
  }
}
