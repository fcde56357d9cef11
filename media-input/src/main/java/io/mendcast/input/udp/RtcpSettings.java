package io.mendcast.input.udp;

import java.net.InetSocketAddress;
import org.jspecify.annotations.Nullable;

/**
 * What the source of an RTP input is asked for.
 *
 * @param pli whether for key frames
 * @param nack whether for lost datagrams
 * @param to where its RTCP goes, or null for the source's own RTCP port
 */
public record RtcpSettings(boolean pli, boolean nack, @Nullable InetSocketAddress to) {}
