package io.mendcast.input.udp;

import io.mendcast.protocol.engine.Engine;
import io.mendcast.transport.driver.InputFilter;
import io.mendcast.transport.socket.Addresses;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.BiConsumer;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Asks the source that a selector follows for key frames and for lost datagrams, by RTCP. It acts
 * only when a datagram comes or is awaited, so a source that has stopped is sent nothing.
 */
public final class RtcpSender implements InputFilter {
  /** More often would cost time for each datagram of a fast stream, and gain nothing. */
  private static final long LOOK_INTERVAL_NANOS = 10_000_000;

  /** A source that has been silent for longer may be gone, and its answer with it. */
  private static final long SENDING_NANOS = 100_000_000;

  private static final int MAX_PORT = 65_535;

  private final SourceSelector selector;
  private final RtcpSettings settings;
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

  /** The source that {@link #losses} are of. */
  private @Nullable UdpSource asked;

  private @Nullable LossRequests losses;
  private boolean wantsKeyFrame;
  private long requestsSeen;
  private long lookNanos = Long.MIN_VALUE;
  private boolean toldOfAsking;
  private boolean toldOfNoWay;

  /** {@code requests} is a count that grows whenever a key frame is needed. */
  public RtcpSender(
      SourceSelector selector,
      RtcpSettings settings,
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
    if (!takeAnswer(datagram, from, nowNanos, stream)) {
      selector.handleDatagram(datagram, from, nowNanos, stream);
    }
    UdpSource source = selector.followed();
    if (source == null || !source.isAt(from)) {
      return;
    }
    rtcpFrom = RtpHeader.isRtcp(datagram) ? from : rtcpFrom;
    if (schedule == null) {
      schedule = new RtcpSchedule(!multicast, settings.nack(), random, nowNanos);
    }
    schedule.noteStream(datagram.length, nowNanos);
    if (source != asked) {
      asked = source;
      losses = settings.nack() && source.isRtp() ? new LossRequests(source.order()) : null;
    }
    if ((losses != null && losses.noteGaps()) || nowNanos >= lookNanos) {
      look(source, schedule, nowNanos);
    }
  }

  @Override
  public long nextWakeNanos() {
    return Math.min(selector.nextWakeNanos(), isWaiting() ? lookNanos : Engine.NEVER);
  }

  @Override
  public void handleWake(long nowNanos, Sink stream) {
    selector.handleWake(nowNanos, stream);
    if (asked != null && schedule != null && isWaiting() && nowNanos >= lookNanos) {
      look(asked, schedule, nowNanos);
    }
  }

  @Override
  public void handleEnd(long nowNanos, Sink stream) {
    selector.handleEnd(nowNanos, stream);
    if (to != null) {
      out.accept(packets.goodbye(), to);
    }
  }

  /** Tells whether the source still sends, while the stream waits for a lost datagram. */
  public boolean isHoldingBack(long nowNanos) {
    return asked != null && isWaiting() && nowNanos - asked.heardNanos() < SENDING_NANOS;
  }

  private boolean isWaiting() {
    return losses != null && asked == selector.followed() && losses.isWaiting();
  }

  /** Passes on a datagram that was asked for as the source's own, from whichever of its ports. */
  private boolean takeAnswer(byte[] datagram, InetSocketAddress from, long nowNanos, Sink stream) {
    if (losses == null
        || asked == null
        || !asked.address().getAddress().equals(from.getAddress())) {
      return false;
    }
    Resent resent = Resent.parse(datagram, asked.header());
    if (resent == null) {
      return false;
    }
    if (losses.answer(resent.sequence(), nowNanos)) {
      selector.handleDatagram(resent.original(asked.header()), asked.address(), nowNanos, stream);
      return true;
    }
    // What another receiver of a group has asked for is no second source.
    return resent.wrapped();
  }

  private void look(UdpSource source, RtcpSchedule schedule, long nowNanos) {
    lookNanos = nowNanos + LOOK_INTERVAL_NANOS;
    to = source.isRtp() ? rtcpAddress(source) : null;
    String flag = settings.nack() ? "--nack" : "--pli";
    if (to != null) {
      sendDue(source.header().ssrc(), to, schedule, nowNanos);
    } else if (!toldOfNoWay) {
      toldOfNoWay = true;
      notices.warn(
          source.isRtp()
              ? "%s finds no RTCP port for %s; name one with %s-to".formatted(flag, source, flag)
              : "%s has no effect, since %s sends plain MPEG-TS; make it send RTP"
                  .formatted(flag, source));
    }
  }

  private void sendDue(
      int mediaSsrc, InetSocketAddress address, RtcpSchedule schedule, long nowNanos) {
    long count = settings.pli() ? requests.getAsLong() : 0;
    wantsKeyFrame |= count > requestsSeen;
    requestsSeen = Math.max(requestsSeen, count);
    if (wantsKeyFrame || (losses != null && losses.hasDue(nowNanos))) {
      schedule.wantFeedback(nowNanos);
    }
    if (losses != null && losses.pollIgnored()) {
      notices.warn(
          "%s has not answered requests for lost datagrams; turn on retransmission there, or name its RTCP port with --nack-to"
              .formatted(Addresses.format(address)));
    }
    if (!schedule.poll(nowNanos)) {
      return;
    }
    byte[] packet =
        packets.report(mediaSsrc, losses == null ? List.of() : losses.ask(nowNanos), wantsKeyFrame);
    out.accept(packet, address);
    schedule.noteSent(packet.length);
    if (wantsKeyFrame && !toldOfAsking) {
      toldOfAsking = true;
      notices.info(
          "asking %s for key frames; if none come, name the encoder's RTCP port with --pli-to"
              .formatted(Addresses.format(address)));
    }
    wantsKeyFrame = false;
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
