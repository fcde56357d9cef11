package io.mendcast.input.udp;

import static java.util.Objects.requireNonNull;

import io.mendcast.protocol.engine.Engine;
import io.mendcast.transport.driver.InputFilter.Sink;
import io.mendcast.transport.socket.Addresses;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One sender of datagrams: an address and port, and for RTP also an SSRC, a payload type and a
 * numbering. It starts on standby, where its payloads gather in a backlog.
 */
final class UdpSource {
  /** The addresses that copies of one RTP stream may come from. SMPTE 2022-7 uses two. */
  private static final int MAX_PATHS = 4;

  /** What is kept of a source that has not yet shown any TS. */
  private static final int UNPROVEN_BYTES = 256 << 10;

  private final List<InetSocketAddress> paths = new ArrayList<>();
  private final TsDetector detector = new TsDetector();
  private final Backlog backlog = new Backlog();
  private final InputCounters totals;
  private final String name;
  private final @Nullable RtpOrder order;
  private final long beganNanos;
  private final int datagramsToProve;
  private final boolean beganWithSync;

  /** For plain TS, that of the last datagram that could be read as RTP. */
  private @Nullable RtpHeader lastHeader;

  private @Nullable Sink stream;
  private boolean endedOnPacket;
  private long datagrams;
  private boolean sawTs;
  private long heardNanos;
  private long tsNanos;
  private long longestPauseNanos;

  /**
   * The first payload must still be given to {@link #accept}.
   *
   * @param needsSecond whether one datagram is too little to count as a source
   */
  UdpSource(InetSocketAddress from, Payload first, boolean needsSecond, InputCounters totals) {
    this.totals = totals;
    paths.add(from);
    lastHeader = first.rtp();
    order = lastHeader == null ? null : new RtpOrder(lastHeader, first.nanos(), this::putOut);
    name =
        lastHeader == null
            ? Addresses.format(from)
            : "%s (SSRC %08x, payload type %d)"
                .formatted(Addresses.format(from), lastHeader.ssrc(), lastHeader.payloadType());
    beganNanos = first.nanos();
    beganWithSync = first.at(0) == TsDetector.SYNC;
    datagramsToProve = needsSecond ? 2 : 1;
  }

  /** Takes a payload, and returns whether it is fresh proof that the source sends TS. */
  boolean accept(Payload payload) {
    heardNanos = Math.max(heardNanos, payload.nanos());
    if (order == null) {
      endedOnPacket = TsDetector.isWholePackets(payload);
      putOut(payload);
    } else {
      lastHeader = payload.rtp();
      if (!order.accept(payload)) {
        return false;
      }
    }
    datagrams++;
    if (!detector.accept(payload)) {
      return false;
    }
    longestPauseNanos = sawTs ? Math.max(longestPauseNanos, heardNanos - tsNanos) : 0;
    tsNanos = heardNanos;
    sawTs = true;
    return true;
  }

  /** Tells whether the source has shown that it sends TS, and so may be followed. */
  boolean isProven() {
    return sawTs && datagrams >= datagramsToProve;
  }

  /** Tells whether it has shown no TS, or has gone over to something else. */
  boolean lacksTs() {
    return !sawTs || detector.lastSampleFailed();
  }

  /** Sends the backlog, and then all that comes, to the stream. */
  void follow(Sink stream, long nowNanos) {
    this.stream = stream;
    backlog.startCatchUp(nowNanos);
    backlog.putOut(nowNanos, stream);
  }

  long nextWakeNanos() {
    return Math.min(
        order == null ? Engine.NEVER : order.nextWakeNanos(),
        stream == null ? Engine.NEVER : backlog.nextDueNanos());
  }

  void handleWake(long nowNanos) {
    if (order != null) {
      order.handleWake(nowNanos);
    }
    if (stream != null) {
      backlog.putOut(nowNanos, stream);
    }
  }

  /** Puts out all that is held if the source is followed, and else drops it. */
  void close(long nowNanos) {
    if (order != null) {
      order.flush(nowNanos);
    }
    if (stream == null) {
      dropBacklog();
    } else {
      backlog.putOut(Engine.NEVER, stream);
      addCountsTo(totals);
    }
  }

  /** Drops what a source on standby has sent so far. */
  void dropBacklog() {
    totals.ignored += backlog.trimTo(0);
    if (order != null) {
      totals.ignored += order.counts().duplicates + order.counts().ignored;
      order.resetCounts();
    }
  }

  /** Tells whether the next payloads would push the oldest out of the backlog. */
  boolean isBacklogFull() {
    return backlog.isOverfull();
  }

  void trimBacklog() {
    totals.ignored += backlog.trimTo(isProven() ? Backlog.MAX_BYTES : UNPROVEN_BYTES);
  }

  void addCountsTo(InputCounters sum) {
    if (order != null) {
      sum.add(order.counts());
    }
  }

  /** Tells whether a source on standby has sent a datagram that this one has sent too. */
  boolean sharesDatagramWith(UdpSource other) {
    return isSameRtpStream(other)
        && (order().hasSeen(other.header()) || other.order().hasSeen(header()));
  }

  /** Takes over the addresses and the payloads of a source that is a copy of this one. */
  void absorb(UdpSource copy, long nowNanos) {
    order().allowLagOf(copy.header(), nowNanos);
    copy.paths.forEach(this::addPath);
    copy.order().flush(nowNanos);
    order().counts().duplicates += copy.order().counts().duplicates;
    while (!copy.backlog.isEmpty()) {
      accept(copy.backlog.remove());
    }
  }

  void addPath(InetSocketAddress from) {
    if (!paths.contains(from)) {
      if (paths.size() == MAX_PATHS) {
        paths.remove(1);
      }
      paths.add(from);
    }
  }

  /** Forgets a second path, since what comes from there is no copy any more. */
  void removePath(InetSocketAddress from) {
    paths.subList(1, paths.size()).remove(from);
  }

  boolean isAt(InetSocketAddress from) {
    return paths.contains(from);
  }

  /** Returns the address that it was first heard from. */
  InetSocketAddress address() {
    return paths.get(0);
  }

  /** Returns the latest header of a source of RTP. */
  RtpHeader header() {
    return requireNonNull(lastHeader);
  }

  boolean isRtp() {
    return order != null;
  }

  boolean carries(RtpHeader header) {
    return isRtp() && header().isOfSameStream(header);
  }

  boolean isSameRtpStream(UdpSource other) {
    return other.isRtp() && carries(other.header());
  }

  /** Returns the numbering of a source of RTP. */
  RtpOrder order() {
    return requireNonNull(order);
  }

  /**
   * Tells whether a datagram from this plain source's address is RTP all the same. Plain TS may be
   * cut anywhere, so any one datagram of it can look like RTP.
   */
  boolean turnsToRtp(Payload asRtp) {
    RtpHeader header = requireNonNull(asRtp.rtp());
    boolean follows = lastHeader != null && header.follows(lastHeader);
    lastHeader = header;
    return follows
        || !(sawTs || beganWithSync)
        || (endedOnPacket && TsDetector.isWholePackets(asRtp));
  }

  long datagrams() {
    return datagrams;
  }

  long beganNanos() {
    return beganNanos;
  }

  /** Returns when the last datagram came, of any content. */
  long heardNanos() {
    return heardNanos;
  }

  /** Returns when the last new TS came. */
  long tsNanos() {
    return tsNanos;
  }

  long longestPauseNanos() {
    return longestPauseNanos;
  }

  @Override
  public String toString() {
    return name;
  }

  private void putOut(Payload payload) {
    if (stream != null && backlog.isEmpty()) {
      stream.accept(payload.bytes(), payload.offset(), payload.length());
      return;
    }
    backlog.add(payload);
    if (stream != null) {
      backlog.putOut(heardNanos, stream);
    }
  }
}
