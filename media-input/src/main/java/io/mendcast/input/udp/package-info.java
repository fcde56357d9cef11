/**
 * Makes one stream of the datagrams that reach a UDP or RTP input, with no socket and no clock.
 * Start at {@link io.mendcast.input.udp.SourceSelector}, which follows one {@code UdpSource} and
 * keeps the others on standby.
 *
 * <p>{@code SourceLookup} finds the source of each datagram. A source of RTP has an {@code
 * RtpOrder}, which drops duplicates and restores the order, and every source has a {@code
 * TsDetector}. When no source sends MPEG-TS, {@code WrongContentWatch} says what comes instead.
 */
@NullMarked
package io.mendcast.input.udp;

import org.jspecify.annotations.NullMarked;
