package io.mendcast.input.udp;

import java.net.InetSocketAddress;
import org.jspecify.annotations.Nullable;

/**
 * That the source of an RTP input is to be asked for key frames.
 *
 * @param to where its RTCP goes, or null for the source's own RTCP port
 */
public record PliSettings(@Nullable InetSocketAddress to) {}
