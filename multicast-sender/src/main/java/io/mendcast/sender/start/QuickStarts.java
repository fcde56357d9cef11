package io.mendcast.sender.start;

import io.mendcast.codec.frames.Frame;
import io.mendcast.codec.ts.Content;
import io.mendcast.codec.ts.Program;
import io.mendcast.protocol.message.Packet;
import io.mendcast.protocol.message.TopUp.Resend;
import io.mendcast.protocol.message.TopUp.StartOffer;
import io.mendcast.protocol.message.TopUp.StartRequest;
import io.mendcast.sender.budget.PacedLink;
import io.mendcast.sender.budget.Spending;
import io.mendcast.sender.egress.Outlet;
import io.mendcast.sender.egress.Transmitter;
import io.mendcast.sender.settings.SenderSettings;
import io.mendcast.sender.stream.PacketLog;
import io.mendcast.sender.unicast.Cookies;
import java.net.InetSocketAddress;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Sends a receiver that has just joined the stream since a key frame, like the burst of RFC 6285.
 * The receiver fetches it a few packets at a time, and so sets the pace.
 *
 * <p>Those who watch come first: a start takes only what the unicast budget has to spare, and time
 * in which the link would be idle. Half a start is of no use, so each is granted whole or not at
 * all.
 */
public final class QuickStarts {
  private static final Logger LOG = LoggerFactory.getLogger(QuickStarts.class);

  /** Bounds the state. The budget seldom pays for so many at once. */
  private static final int MAX_GRANTS = 64;

  /** A receiver that has not asked for this long has all its packets, or has given up. */
  private static final long IDLE_NANOS = 1_000_000_000;

  /** A start may take this many times its packets, which makes up for a loss of nearly half. */
  private static final int MAX_SENDINGS = 2;

  /** It must be complete within the latency. The rest of that is for round trips and for repair. */
  private static final double USABLE_LATENCY = 0.7;

  private static final long WARNING_PAUSE_NANOS = 60_000_000_000L;

  /** A start that is being fetched. */
  private static final class Grant {
    final long token;
    final long from;
    final long to;
    long owedBytes;
    long packetsLeft;
    long heardNanos;

    Grant(long token, long from, long to, long bytes) {
      this.token = token;
      this.from = from;
      this.to = to;
      owedBytes = bytes;
      packetsLeft = MAX_SENDINGS * (to - from) + StartRequest.MAX_WANTED;
    }
  }

  private final Supplier<SenderSettings> settings;
  private final PacketLog log;
  private final Spending spending;
  private final PacedLink link;
  private final Transmitter transmitter;
  private final Outlet outlet;
  private final Cookies cookies = new Cookies();
  private final KeptStream kept = new KeptStream();
  private final StartFinder finder;
  private final Map<InetSocketAddress, Grant> grants = new HashMap<>();
  private long refusals;
  private long nextWarningNanos = Long.MIN_VALUE;

  public QuickStarts(
      Supplier<SenderSettings> settings,
      Supplier<List<Program>> programs,
      PacketLog log,
      Spending spending,
      PacedLink link,
      Transmitter transmitter,
      Outlet outlet) {
    this.settings = settings;
    this.log = log;
    this.spending = spending;
    this.link = link;
    this.transmitter = transmitter;
    this.outlet = outlet;
    finder = new StartFinder(programs, kept);
    transmitter.keepPackets(this::keep);
  }

  /** Takes a key frame, before the TS packet that has shown it to be one. */
  public void handleKeyFrame(Frame frame) {
    finder.handleKeyFrame(frame);
  }

  /** Takes each TS packet, before it goes into a packet. */
  public void handleTsPacket(byte[] bytes, int offset, Content content, long nowNanos) {
    finder.handleTsPacket(
        bytes, offset, content, log.end() + transmitter.waitingPackets(), nowNanos);
  }

  /** Answers a request. Returns false if it is about another session. */
  public boolean handleRequest(StartRequest request, InetSocketAddress from, long nowNanos) {
    if (request.session() != transmitter.session()) {
      return false;
    }
    grants.values().removeIf(grant -> nowNanos - grant.heardNanos > IDLE_NANOS);
    kept.expectFetchUntil(nowNanos + link.latencyNanos());
    long end = log.position(request.end());
    if (!transmitter.offersTopUps()) {
      offer(0, request, from, nowNanos);
    } else if (!cookies.isValid(
        request.cookie(), request.session(), request.receiver(), from, nowNanos)) {
      offer(choose(end, nowNanos), request, from, nowNanos);
    } else {
      Grant grant = grants.get(from);
      if (grant == null || grant.token != request.token()) {
        grant = admit(request.token(), end - request.packets(), end, from, nowNanos);
      }
      if (grant == null || !serve(grant, request, from, nowNanos)) {
        offer(0, request, from, nowNanos);
      }
    }
    return true;
  }

  /** A live encoder makes a key frame for each joiner instead. */
  private void keep(Packet packet, long nowNanos) {
    if (settings.get().unicastBudget() > 0 && !settings.get().steersEncoder()) {
      kept.add(packet, link.latencyNanos(), nowNanos);
    } else {
      kept.skip();
    }
  }

  /** Returns how many packets the best start has that there is room for, or 0. */
  private int choose(long end, long nowNanos) {
    List<KeptStream.Start> starts = kept.startsBefore(end, link.latencyNanos(), nowNanos);
    for (KeptStream.Start start : starts) {
      if (hasRoomFor(start.position(), end, nowNanos)) {
        return (int) (end - start.position());
      }
    }
    if (!starts.isEmpty()) {
      noteRefusal(nowNanos);
    }
    return 0;
  }

  private @Nullable Grant admit(
      long token, long from, long to, InetSocketAddress address, long nowNanos) {
    grants.remove(address);
    if (!kept.covers(from, to)) {
      return null;
    }
    if (!hasRoomFor(from, to, nowNanos)) {
      noteRefusal(nowNanos);
      return null;
    }
    Grant grant = new Grant(token, from, to, bytesToSend(from, to));
    grants.put(address, grant);
    return grant;
  }

  private boolean hasRoomFor(long from, long to, long nowNanos) {
    long own = bytesToSend(from, to);
    long bytes = own + grants.values().stream().mapToLong(grant -> grant.owedBytes).sum();
    int eachBytes = (int) (own / (to - from));
    double busyShare =
        (double) ((kept.end() - from) * link.groupNanos(eachBytes))
            / (double) Math.max(link.latencyNanos(), nowNanos - kept.nanos(from));
    double idleNanos = (1 - busyShare) * USABLE_LATENCY * (double) link.latencyNanos();
    return grants.size() < MAX_GRANTS
        && (double) bytes <= spending.spareUnicastBytes()
        && (double) (bytes / eachBytes * link.unicastNanos(eachBytes)) <= idleNanos;
  }

  /** Returns false if the start cannot be completed. */
  private boolean serve(Grant grant, StartRequest request, InetSocketAddress to, long nowNanos) {
    grant.heardNanos = nowNanos;
    for (int age : request.wanted()) {
      long position = grant.to - age;
      if (position < grant.from
          || !kept.covers(position, position + 1)
          || grant.packetsLeft == 0
          || (double) bytesToSend(position, position + 1) > spending.unicastBytes()) {
        return false;
      }
      Resend resend = new Resend(grant.token, kept.get(position));
      int bytes = outlet.sendWhenIdle(resend, to, nowNanos);
      spending.spendOnResend(bytes);
      grant.owedBytes = Math.max(0, grant.owedBytes - bytes);
      grant.packetsLeft -= bytes > 0 ? 1 : 0;
    }
    return true;
  }

  private long bytesToSend(long from, long to) {
    return kept.bytes(from, to) + (to - from) * outlet.resendOverheadBytes();
  }

  private void offer(int packets, StartRequest request, InetSocketAddress to, long nowNanos) {
    long cookie = cookies.make(request.session(), request.receiver(), to, nowNanos);
    outlet.sendAnswer(new StartOffer(request.token(), cookie, packets), to, nowNanos);
  }

  private void noteRefusal(long nowNanos) {
    refusals++;
    if (nowNanos >= nextWarningNanos) {
      nextWarningNanos = nowNanos + WARNING_PAUSE_NANOS;
      LOG.warn(
          "a receiver that joins must wait for the next key frame ({} so far), since the link or"
              + " the --unicast-budget has no room for its quick start",
          refusals);
    }
  }
}
