package io.mendcast.cli.options;

import io.mendcast.cli.values.EndpointParser;
import io.mendcast.cli.values.Values;
import io.mendcast.input.InputSettings;
import io.mendcast.input.udp.PliSettings;
import io.mendcast.text.Failure;
import io.mendcast.transport.endpoint.Endpoint;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Option;

/** The settings of a sender's input. */
@SuppressWarnings("NullAway.Init") // picocli fills in required options.
final class InputOptions {
  private static final double MIN_RATE = 1e4;
  private static final double MAX_RATE = 2e9;

  @Option(
      names = "--input",
      required = true,
      paramLabel = "INPUT",
      converter = Converter.class,
      description =
          "A file, - for standard input, or a URL: udp, rtp, rtsp, http, srt, rist or rtmp."
              + " With --encode, also screen:[DISPLAY] or camera:[DEVICE].")
  private Endpoint endpoint;

  @Option(names = "--loop", description = "Send the file again and again.")
  private boolean loop;

  @Option(
      names = "--input-interface",
      paramLabel = "NAME",
      description = "The interface of a multicast input. Default: as --interface.")
  private @Nullable String interfaceName;

  @Option(
      names = "--fallback-rate",
      defaultValue = "4 Mbit/s",
      paramLabel = "RATE",
      converter = Values.Rate.class,
      description = "The speed of a file or a pipe that has no clock. Default: ${DEFAULT-VALUE}.")
  private double fallbackRate;

  @Option(
      names = "--pli",
      description =
          "Ask the source of an RTP input for key frames, for joiners and on lasting damage.")
  private boolean pli;

  @Option(
      names = "--pli-to",
      paramLabel = "HOST:PORT",
      description = "Where to ask; it turns --pli on. Default: the source's port plus one.")
  private @Nullable InetSocketAddress pliTo;

  void check(boolean encoded, boolean feedback) {
    if (pli || pliTo != null) {
      checkPli(encoded, feedback);
    }
    if (endpoint instanceof Endpoint.Device device && !encoded) {
      throw Failure.usage(
          "--input %s: gives raw pictures; add --encode h264"
              .formatted(device.screen() ? "screen" : "camera"));
    }
    boolean ends =
        endpoint instanceof Endpoint.File
            || (endpoint instanceof Endpoint.Url url && url.mayBeRecording());
    if (loop && !ends) {
      throw Failure.usage("--loop repeats a file, and --input is not one; leave --loop out");
    }
    if (fallbackRate < MIN_RATE || fallbackRate > MAX_RATE) {
      throw Failure.usage("--fallback-rate must be from 10 kbit/s to 2 Gbit/s");
    }
  }

  InputSettings settings() {
    return new InputSettings(
        endpoint,
        loop,
        interfaceName,
        fallbackRate,
        pli || pliTo != null ? new PliSettings(pliTo) : null);
  }

  private void checkPli(boolean encoded, boolean feedback) {
    if (!(endpoint instanceof Endpoint.Udp udp)) {
      throw Failure.usage(
          "--pli needs MPEG-TS in RTP from an rtp:// or udp:// --input; leave it out");
    }
    if (encoded) {
      throw Failure.usage(
          "--pli has no use with --encode, which makes its own key frames; leave it out");
    }
    if (!feedback) {
      throw Failure.usage("--pli needs reports, which --no-feedback rules out; leave one out");
    }
    if (pliTo == null) {
      return;
    }
    InetAddress host = pliTo.getAddress();
    if (host.isMulticastAddress() || host.isAnyLocalAddress() || pliTo.getPort() == 0) {
      throw Failure.usage(
          "--pli-to must name the encoder's host and RTCP port, such as 10.0.0.5:5005");
    }
    if (host.getClass() != udp.address().getAddress().getClass()) {
      throw Failure.usage("--pli-to and --input mix IPv4 and IPv6; keep to one of them");
    }
  }

  static final class Converter implements ITypeConverter<Endpoint> {
    @Override
    public Endpoint convert(String text) {
      return EndpointParser.input(text);
    }
  }
}
