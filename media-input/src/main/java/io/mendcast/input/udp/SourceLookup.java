package io.mendcast.input.udp;

import java.net.InetSocketAddress;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Finds, among the sources that are known, the one that a datagram is from. */
final class SourceLookup {
  private SourceLookup() {}

  /**
   * Returns a datagram's payload: what follows its RTP header if it has one, and else all of it.
   */
  static Payload payload(
      List<UdpSource> known, byte[] datagram, InetSocketAddress from, long nowNanos) {
    Payload plain = Payload.plain(datagram, nowNanos);
    RtpHeader header = RtpHeader.parse(datagram);
    if (header == null || TsDetector.isWholePackets(plain)) {
      return plain;
    }
    Payload rtp = Payload.of(datagram, header, nowNanos);
    for (UdpSource source : known) {
      if (source.isAt(from) && source.carries(header)) {
        return rtp;
      }
    }
    UdpSource plainSource = ofPlain(known, from);
    return plainSource == null || plainSource.turnsToRtp(rtp) ? rtp : plain;
  }

  /** Returns the source of a payload, or null if it is the first of a new one. */
  static @Nullable UdpSource of(List<UdpSource> known, Payload payload, InetSocketAddress from) {
    RtpHeader header = payload.rtp();
    return header == null ? ofPlain(known, from) : ofRtp(known, header, from, payload.nanos());
  }

  private static @Nullable UdpSource ofPlain(List<UdpSource> known, InetSocketAddress from) {
    for (UdpSource source : known) {
      if (!source.isRtp() && source.isAt(from)) {
        return source;
      }
    }
    return null;
  }

  /** An encoder that restarts with the same SSRC has two numberings for a while. */
  private static @Nullable UdpSource ofRtp(
      List<UdpSource> known, RtpHeader header, InetSocketAddress from, long nowNanos) {
    UdpSource nearest = null;
    for (UdpSource source : known) {
      if (!source.carries(header) || !source.isAt(from)) {
        continue;
      }
      if (source.order().fit(header, nowNanos) == RtpOrder.Fit.FOREIGN) {
        source.removePath(from);
      } else if (nearest == null || isNearer(source, nearest, header)) {
        nearest = source;
      }
    }
    return nearest != null ? nearest : ofCopy(known, header, from, nowNanos);
  }

  private static boolean isNearer(UdpSource newer, UdpSource older, RtpHeader header) {
    long nearer = older.order().distance(header) - newer.order().distance(header);
    return nearer > 0 || (nearer == 0 && newer.isProven());
  }

  /**
   * Two encoders can have the same SSRC, so another address counts as a second path only once it
   * has brought the very same datagram.
   */
  private static @Nullable UdpSource ofCopy(
      List<UdpSource> known, RtpHeader header, InetSocketAddress from, long nowNanos) {
    for (UdpSource source : known) {
      if (source.carries(header)
          && source.order().fit(header, nowNanos) == RtpOrder.Fit.DUPLICATE) {
        source.addPath(from);
        return source;
      }
    }
    return null;
  }
}
