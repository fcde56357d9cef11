package io.mendcast.cli.command;

import io.mendcast.cli.options.EncodeOptions;
import io.mendcast.cli.values.Values;
import io.mendcast.encoder.LiveEncoder;
import io.mendcast.encoder.settings.EncoderSettings;
import io.mendcast.encoder.settings.EncoderUnavailableException;
import io.mendcast.encoder.settings.Recovery;
import io.mendcast.encoder.settings.VideoCodec;
import io.mendcast.runtime.Failure;
import io.mendcast.simulator.study.Contender;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The live encoder's options for {@code simulate}, where a list of values is a sweep. */
final class EncodeSweep {
  @Option(
      names = "--encode",
      paramLabel = "CODEC",
      description = "As for send: encode the input's pictures, and score against them.")
  private @Nullable VideoCodec codec;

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

  boolean isOn() {
    return codec != null;
  }

  List<Double> bitrates() {
    return bitrates.stream().distinct().sorted().toList();
  }

  /** Returns each of the repair schemes with each way of recovery. */
  List<Contender> contenders(List<Contender> schemes) {
    if (schemes.stream().anyMatch(each -> each.scheme() == null)) {
      throw Failure.usage("--scheme bound needs a ready stream; leave it or --encode out");
    }
    return schemes.stream()
        .flatMap(each -> recoveries.stream().map(way -> new Contender(each.scheme(), way)))
        .toList();
  }

  /** Fails for options that are out of range or make no sense together, or without an encoder. */
  void check() throws EncoderUnavailableException {
    if (bitrates.isEmpty() || recoveries.isEmpty()) {
      throw Failure.usage("--bitrate and --recovery need a value; give at least one");
    }
    for (Recovery recovery : recoveries) {
      bitrates.forEach(bitrate -> settings(recovery, bitrate, EncodeOptions.LATENCY));
      LiveEncoder.check(settings(recovery, bitrates.get(0), EncodeOptions.LATENCY));
    }
  }

  EncoderSettings settings(Recovery recovery, double bitrate, Duration latency) {
    try {
      return new EncoderSettings(
          bitrate, recovery, EncodeOptions.layersOrAny(layers), lanes, latency);
    } catch (IllegalArgumentException outOfRange) {
      throw Failure.usage(String.valueOf(outOfRange.getMessage()));
    }
  }
}
