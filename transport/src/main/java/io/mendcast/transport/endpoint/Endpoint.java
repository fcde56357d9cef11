package io.mendcast.transport.endpoint;

import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.Set;

/** Where a stream comes from or goes to, as {@code --input} and {@code --output} name it. */
public sealed interface Endpoint {
  /** Standard input or standard output. */
  record Standard() implements Endpoint {}

  /** A file or a named pipe. As an input, it may be an SDP file that describes an RTP stream. */
  record File(Path path) implements Endpoint {}

  /** Datagrams, to or from a host or a group. An input tells RTP from plain TS by itself. */
  record Udp(InetSocketAddress address, boolean rtp, UdpOptions options) implements Endpoint {}

  /**
   * A screen or a camera of this host, as an input that is encoded.
   *
   * @param which the display or the camera; empty for the usual one
   */
  record Device(boolean screen, String which) implements Endpoint {}

  /** A camera or a server that ffmpeg reads, as an input. The URL is as the user wrote it. */
  record Url(String url) implements Endpoint {
    /** The schemes of such URLs, in lower case. */
    public static final Set<String> SCHEMES =
        Set.of("rtsp", "rtsps", "http", "https", "srt", "rist", "rtmp", "rtmps");

    /** Tells whether it may name a recording, which ends and so can be looped. */
    public boolean mayBeRecording() {
      return url.regionMatches(true, 0, "http", 0, 4);
    }
  }

  /** A path that is served on an address of this host, as an output. */
  record Http(InetSocketAddress address, String path) implements Endpoint {}

  /**
   * A player page, HLS and more on an address of this host, as an output.
   *
   * @param folder where the channel is among those that share the address; empty to go by its name
   */
  record Web(InetSocketAddress address, String folder) implements Endpoint {}
}
