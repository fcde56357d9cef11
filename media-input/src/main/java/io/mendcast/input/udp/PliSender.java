package io.mendcast.input.udp;

import io.mendcast.transport.driver.InputFilter;
import io.mendcast.transport.socket.Addresses;
import java.net.InetSocketAddress;
import java.util.SplittableRandom;
import java.util.function.BiConsumer;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Asks the source that a selector follows for key frames, by RTCP picture loss indications. It acts
 * only when a datagram comes, so a source that has stopped is sent nothing.
 */
public final class PliSender implements InputFilter {
  /** More often would cost time for each datagram of a fast stream, and gain nothing. */
  private static final long LOOK_INTERVAL_NANOS = 10_000_000;

  private static final int MAX_PORT = 65_535;

  private final SourceSelector selector;
  private final PliSettings settings;
  private final boolean multicast;
  private final LongSupplier requests;
  private final BiConsumer<byte[], InetSocketAddress> out;
  private final Notices notices;
  private final SplittableRandom random;
  private final RtcpPackets packets;

  private @Nullable RtcpSchedule schedule;
  private @Nullable InetSocketAddress to;

  /** Where RTCP last came from on the input's own port, as it does if the two share one. */
  private @Nullable InetSocketAddress rtcpFrom;

  private long requestsSeen;
  private long lookNanos = Long.MIN_VALUE;
  private boolean toldOfAsking;
  private boolean toldOfNoWay;

  /** {@code requests} is a count that grows whenever a key frame is needed. */
  public PliSender(
      SourceSelector selector,
      PliSettings settings,
      boolean multicast,
      LongSupplier requests,
      BiConsumer<byte[], InetSocketAddress> out,
      Notices notices,
      long seed) {
    this.selector = selector;
    this.settings = settings;
    this.multicast = multicast;
    this.requests = requests;
    this.out = out;
    this.notices = notices;
    random = new SplittableRandom(seed);
    packets = new RtcpPackets(random);
  }

  @Override
  public void handleDatagram(byte[] datagram, InetSocketAddress from, long nowNanos, Sink stream) {
    selector.handleDatagram(datagram, from, nowNanos, stream);
    UdpSource source = selector.followed();
    if (source == null || !source.isAt(from)) {
      return;
    }
    rtcpFrom = RtpHeader.isRtcp(datagram) ? from : rtcpFrom;
    if (nowNanos >= lookNanos) {
      lookNanos = nowNanos + LOOK_INTERVAL_NANOS;
      to = source.isRtp() ? rtcpAddress(source) : null;
      if (to != null) {
        sendDue(source.ssrc(), to, nowNanos);
      } else if (!toldOfNoWay) {
        toldOfNoWay = true;
        notices.warn(
            source.isRtp()
                ? "--pli finds no RTCP port for %s; name one with --pli-to".formatted(source)
                : "--pli has no effect, since %s sends plain MPEG-TS; make it send RTP"
                    .formatted(source));
      }
    }
  }

  @Override
  public long nextWakeNanos() {
    return selector.nextWakeNanos();
  }

  @Override
  public void handleWake(long nowNanos, Sink stream) {
    selector.handleWake(nowNanos, stream);
  }

  @Override
  public void handleEnd(long nowNanos, Sink stream) {
    selector.handleEnd(nowNanos, stream);
    if (to != null) {
      out.accept(packets.goodbye(), to);
    }
  }

  private void sendDue(int mediaSsrc, InetSocketAddress address, long nowNanos) {
    if (schedule == null) {
      schedule = new RtcpSchedule(!multicast, random, nowNanos);
    }
    long count = requests.getAsLong();
    if (count > requestsSeen) {
      requestsSeen = count;
      schedule.wantFeedback(nowNanos);
    }
    RtcpSchedule.Due due = schedule.poll(nowNanos);
    if (due == RtcpSchedule.Due.REPORT) {
      out.accept(packets.report(), address);
    } else if (due == RtcpSchedule.Due.FEEDBACK) {
      out.accept(packets.pictureLoss(mediaSsrc), address);
      if (!toldOfAsking) {
        toldOfAsking = true;
        notices.info(
            "asking %s for key frames; if none come, name the encoder's RTCP port with --pli-to"
                .formatted(Addresses.format(address)));
      }
    }
  }

  /** RTCP has the port after RTP's (RFC 3550, section 11), unless they share one (RFC 5761). */
  private @Nullable InetSocketAddress rtcpAddress(UdpSource source) {
    InetSocketAddress rtp = source.address();
    if (settings.to() != null) {
      return settings.to();
    }
    if (rtp.equals(rtcpFrom)) {
      return rtp;
    }
    return rtp.getPort() < MAX_PORT
        ? new InetSocketAddress(rtp.getAddress(), rtp.getPort() + 1)
        : null;
  }
}
