package io.mendcast.protocol.engine;

import com.google.common.net.HostAndPort;
import java.net.InetSocketAddress;

/** Bytes that an engine wants sent. Nobody changes the array afterwards. */
@SuppressWarnings("ArrayRecordComponent") // A copy for each datagram would be wasted.
public record Datagram(byte[] bytes, InetSocketAddress to) {
  /** Returns an address as a log line should show it. It looks nothing up. */
  public static String format(InetSocketAddress address) {
    return HostAndPort.fromParts(address.getHostString(), address.getPort()).toString();
  }
}
