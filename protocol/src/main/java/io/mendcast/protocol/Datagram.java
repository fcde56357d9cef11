package io.mendcast.protocol;

import java.net.InetSocketAddress;

/** Bytes that an engine wants sent. Nobody changes the array afterwards. */
@SuppressWarnings("ArrayRecordComponent") // A copy for each datagram would be wasted.
public record Datagram(byte[] bytes, InetSocketAddress to) {}
