package io.mendcast.protocol.engine;

import com.google.common.net.HostAndPort;
import java.net.InetSocketAddress;

/**
 * Bytes that an engine wants sent. Nobody changes the array afterwards.
 *
 * @param lane the one path that it takes to the group, or {@link #NO_LANE} for all
 */
@SuppressWarnings("ArrayRecordComponent") // A copy for each datagram would be wasted.
public record Datagram(byte[] bytes, InetSocketAddress to, int lane) {
  /** Marks what all paths carry, which is everything unless each has a lane of the video. */
  public static final int NO_LANE = -1;

  /** Makes one of no lane. */
  public Datagram(byte[] bytes, InetSocketAddress to) {
    this(bytes, to, NO_LANE);
  }

  /** Returns an address as a log line should show it. It looks nothing up. */
  public static String format(InetSocketAddress address) {
    return HostAndPort.fromParts(address.getHostString(), address.getPort()).toString();
  }
}
