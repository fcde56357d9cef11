package io.mendcast.runtime;

import java.net.InetSocketAddress;
import java.nio.file.Path;

/** Where a stream comes from or goes to, as {@code --input} and {@code --output} name it. */
public sealed interface Endpoint {
  /** Standard input or standard output. */
  record Standard() implements Endpoint {}

  /** A file or a named pipe. */
  record File(Path path) implements Endpoint {}

  /** Datagrams, to or from a host or a group. An input tells RTP from plain TS by itself. */
  record Udp(InetSocketAddress address, boolean rtp) implements Endpoint {}

  /** A camera or the like, as an input. */
  record Rtsp(String url) implements Endpoint {}

  /** A path that is served on an address of this host, as an output. */
  record Http(InetSocketAddress address, String path) implements Endpoint {}
}
