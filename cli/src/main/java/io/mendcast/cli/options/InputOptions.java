package io.mendcast.cli.options;

import io.mendcast.cli.values.EndpointParser;
import io.mendcast.cli.values.Values;
import io.mendcast.codec.multiplex.ProgramChoice;
import io.mendcast.encoder.settings.PictureFormat;
import io.mendcast.input.DeviceSettings;
import io.mendcast.input.InputSettings;
import io.mendcast.input.capture.prepared.PreparedFile;
import io.mendcast.input.remote.RemoteSettings;
import io.mendcast.input.udp.RtcpSettings;
import io.mendcast.text.Failure;
import io.mendcast.transport.endpoint.Endpoint;
import io.mendcast.transport.endpoint.GroupSettings;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Option;
import picocli.CommandLine.TypeConversionException;

/** The settings of a sender's input. */
@SuppressWarnings("NullAway.Init") // picocli fills in required options.
final class InputOptions {
  private static final double MIN_RATE = 1e4;
  private static final double MAX_RATE = 2e9;
  private static final int MAX_FRAME_RATE = 120;

  @Option(
      names = "--input",
      required = true,
      paramLabel = "INPUT",
      converter = Converter.class,
      description =
          "A file, - for standard input, or a URL: udp, rtp, rtsp, http, srt, rist or rtmp."
              + " With --encode, also screen:[DISPLAY] or camera:[DEVICE].")
  private Endpoint endpoint;

  @Option(
      names = "--program",
      paramLabel = "NUMBER|NAME",
      description = "Send only this program of a multiplex. Default: the whole input.")
  private @Nullable String program;

  @Option(
      names = "--backup-input",
      paramLabel = "INPUT",
      converter = Converter.class,
      description = "An input that is sent while --input gives no stream. A file is looped.")
  private @Nullable Endpoint backup;

  @Option(names = "--loop", description = "Send the file again and again.")
  private boolean loop;

  @Option(
      names = "--input-interface",
      paramLabel = "NAME",
      description = "The interface of a multicast input. Default: as --interface.")
  private @Nullable String interfaceName;

  @Option(
      names = "--input-verify",
      paramLabel = "FILE",
      description =
          "Check the certificate of an https:// or rtsps:// input, against this file, or with"
              + " \"system\" against the system's authorities. Default: take any, with a warning.")
  private @Nullable Path verify;

  @Option(
      names = "--stop-if-refused",
      description =
          "Exit with code 2, which stops the systemd service, if the input refuses its password.")
  private boolean stopIfRefused;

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

  @Option(
      names = "--nack",
      description = "Ask the source of an RTP input to send lost packets again.")
  private boolean nack;

  @Option(
      names = "--nack-to",
      paramLabel = "HOST:PORT",
      description = "Where to ask; it turns --nack on. Default: as for --pli-to.")
  private @Nullable InetSocketAddress nackTo;

  @Option(
      names = "--sound",
      paramLabel = "DEVICE",
      description = "Add sound to screen: or camera:, from default or a device. Default: none.")
  private @Nullable String sound;

  @Option(
      names = "--monitor",
      paramLabel = "N",
      description = "Take one monitor of screen:, counted from 1. Default: all.")
  private @Nullable Integer monitor;

  @Option(
      names = "--size",
      paramLabel = "WxH",
      converter = SizeConverter.class,
      description = "The size to send screen: or camera: in. Default: the device's.")
  private DeviceSettings.@Nullable Size size;

  @Option(
      names = "--frame-rate",
      paramLabel = "N",
      description = "The pictures a second of screen: or camera:. Default: 30.")
  private @Nullable Integer frameRate;

  void check(boolean encoded, boolean feedback) {
    checkDevice();
    if (program != null) {
      requireStream(endpoint, "--program");
      if (program.isBlank()) {
        throw Failure.usage("--program is empty; give a program's number or its name");
      }
    }
    if (backup != null) {
      checkBackup(backup);
    }
    if (!hasTls(endpoint) && !hasTls(backup)) {
      refuseIfGiven(verify, "--input-verify", "https:// and rtsps://");
    }
    if (pli || pliTo != null) {
      checkRtcp("--pli", pliTo);
      checkPli(encoded, feedback);
    }
    if (nack || nackTo != null) {
      checkRtcp("--nack", nackTo);
    }
    if (pliTo != null && nackTo != null && !pliTo.equals(nackTo)) {
      throw Failure.usage(
          "--pli-to and --nack-to differ, but a source has one RTCP port; give it once");
    }
    if (endpoint instanceof Endpoint.Device device && !encoded) {
      throw Failure.usage(
          "--input %s: gives raw pictures; add --encode h264"
              .formatted(device.screen() ? "screen" : "camera"));
    }
    if (loop && !mayEnd(endpoint) && !mayEnd(backup)) {
      throw Failure.usage("--loop repeats a file, and --input is not one; leave --loop out");
    }
    if (fallbackRate < MIN_RATE || fallbackRate > MAX_RATE) {
      throw Failure.usage("--fallback-rate must be from 10 kbit/s to 2 Gbit/s");
    }
  }

  InputSettings settings(GroupSettings group, boolean alone) {
    RtcpSettings rtcp =
        new RtcpSettings(
            pli || pliTo != null, nack || nackTo != null, pliTo != null ? pliTo : nackTo);
    return new InputSettings(
        endpoint,
        loop,
        interfaceName,
        fallbackRate,
        rtcp.pli() || rtcp.nack() ? rtcp : null,
        new DeviceSettings(sound, monitor, size, frameRate),
        new RemoteSettings(verify, stopIfRefused),
        program == null ? null : ProgramChoice.of(program),
        backup,
        group,
        alone);
  }

  private void checkBackup(Endpoint other) {
    requireStream(endpoint, "--backup-input");
    requireStream(other, "--backup-input");
    if (other.equals(endpoint)) {
      throw Failure.usage("--backup-input is the --input itself; name another source");
    }
  }

  private static boolean hasTls(@Nullable Endpoint input) {
    return input instanceof Endpoint.Url url && url.url().matches("(?is)(https|rtsps):.*");
  }

  private static boolean mayEnd(@Nullable Endpoint input) {
    return input instanceof Endpoint.File
        || (input instanceof Endpoint.Url url && url.mayBeRecording());
  }

  private static void requireStream(Endpoint input, String flag) {
    if (input instanceof Endpoint.Device
        || (input instanceof Endpoint.File file && PreparedFile.isOne(file.path()))) {
      throw Failure.usage(
          flag + " works on streams, and not with screen:, camera: or a prepared recording");
    }
  }

  private void checkDevice() {
    if (!(endpoint instanceof Endpoint.Device device)) {
      refuseIfGiven(sound, "--sound", "screen: and camera:");
      refuseIfGiven(monitor, "--monitor", "screen:");
      refuseIfGiven(size, "--size", "screen: and camera:");
      refuseIfGiven(frameRate, "--frame-rate", "screen: and camera:");
    } else if (!device.screen()) {
      refuseIfGiven(monitor, "--monitor", "screen:");
    }
    if (sound != null && sound.isBlank()) {
      throw Failure.usage("--sound is empty; give default, or the name of a device");
    }
    if (monitor != null && monitor < 1) {
      throw Failure.usage("--monitor counts from 1; give 1 for the first monitor");
    }
    if (frameRate != null && (frameRate < 1 || frameRate > MAX_FRAME_RATE)) {
      throw Failure.usage("--frame-rate must be from 1 to " + MAX_FRAME_RATE);
    }
  }

  private static void refuseIfGiven(@Nullable Object value, String flag, String inputs) {
    if (value != null) {
      throw Failure.usage(flag + " is only for " + inputs + " as --input; leave it out");
    }
  }

  private static void checkPli(boolean encoded, boolean feedback) {
    if (encoded) {
      throw Failure.usage(
          "--pli has no use with --encode, which makes its own key frames; leave it out");
    }
    if (!feedback) {
      throw Failure.usage("--pli needs reports, which --no-feedback rules out; leave one out");
    }
  }

  private void checkRtcp(String flag, @Nullable InetSocketAddress to) {
    if (!(endpoint instanceof Endpoint.Udp udp)) {
      throw Failure.usage(
          flag + " needs MPEG-TS in RTP from an rtp:// or udp:// --input; leave it out");
    }
    if (to == null) {
      return;
    }
    InetAddress host = to.getAddress();
    if (host.isMulticastAddress() || host.isAnyLocalAddress() || to.getPort() == 0) {
      throw Failure.usage(
          flag + "-to must name the encoder's host and RTCP port, such as 10.0.0.5:5005");
    }
    if (host.getClass() != udp.address().getAddress().getClass()) {
      throw Failure.usage(flag + "-to and --input mix IPv4 and IPv6; keep to one of them");
    }
  }

  static final class SizeConverter implements ITypeConverter<DeviceSettings.Size> {
    private static final Pattern SIZE = Pattern.compile("(\\d{1,5})[xX×](\\d{1,5})");

    /** What HEVC needs. */
    private static final int MIN_SIDE = 32;

    @Override
    public DeviceSettings.Size convert(String text) {
      Matcher size = SIZE.matcher(Values.trim(text));
      if (!size.matches() || !isSide(size.group(1)) || !isSide(size.group(2))) {
        throw new TypeConversionException(
            "\"%s\" is not a size; write it like 1280x720, with even sides from %d to %d"
                .formatted(text, MIN_SIDE, PictureFormat.MAX_SIDE));
      }
      return new DeviceSettings.Size(
          Integer.parseInt(size.group(1)), Integer.parseInt(size.group(2)));
    }

    private static boolean isSide(String digits) {
      int pixels = Integer.parseInt(digits);
      return pixels % 2 == 0 && pixels >= MIN_SIDE && pixels <= PictureFormat.MAX_SIDE;
    }
  }

  static final class Converter implements ITypeConverter<Endpoint> {
    @Override
    public Endpoint convert(String text) {
      return EndpointParser.input(text);
    }
  }
}
