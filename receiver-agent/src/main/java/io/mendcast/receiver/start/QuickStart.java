package io.mendcast.receiver.start;

import io.mendcast.protocol.engine.Engine;
import io.mendcast.protocol.message.Packet;
import io.mendcast.protocol.message.TopUp;
import io.mendcast.protocol.message.TopUp.Resend;
import io.mendcast.protocol.message.TopUp.StartOffer;
import io.mendcast.protocol.message.TopUp.StartRequest;
import java.security.SecureRandom;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Fetches the packets from a key frame up to the first that came by multicast. It hands them over
 * only if all have come before that one is played. Otherwise the session goes on as if it had not
 * asked, so a start that fails leaves no hole.
 */
public final class QuickStart {
  private static final Logger LOG = LoggerFactory.getLogger(QuickStart.class);

  /** The first request is repeated after this long, and each further one half as long again. */
  private static final long RETRY_NANOS = 20_000_000;

  /** An earlier release never answers, and is not asked more often than this. */
  private static final int MAX_TRIES = 8;

  /**
   * The first packets leave back to back, so the shortest gap among so many shows the link's rate.
   */
  private static final int TIMED_PACKETS = 4;

  /** At that rate it may take this part of its time, since the stream needs the link too. */
  private static final double USABLE_TIME = 0.5;

  private static final SecureRandom TOKENS = new SecureRandom();

  /** Takes the packets, oldest first, and returns false if it is too late for them. */
  public interface Sink {
    boolean prepend(List<Packet> packets, long nowNanos);
  }

  private final int session;
  private final long id;
  private final int end;
  private final long joinedNanos;
  private final long deadlineNanos;
  private final Sink sink;
  private final long token = TOKENS.nextLong();
  private final SortedMap<Integer, Packet> arrived = new TreeMap<>();
  private @Nullable RequestWindow window;
  private long cookie;
  private int packets;
  private int tries;
  private long retryNanos = RETRY_NANOS;
  private long nextTryNanos;
  private long offeredNanos;
  private long arrivalNanos;
  private long shortestGapNanos = Engine.NEVER;
  private boolean over;

  /** {@code end} is the number of the session's first packet, which is played after the latency. */
  public QuickStart(int session, long id, int end, long latencyNanos, Sink sink, long nowNanos) {
    this.session = session;
    this.id = id;
    this.end = end;
    this.sink = sink;
    joinedNanos = nowNanos;
    deadlineNanos = nowNanos + latencyNanos;
  }

  /** Logs why a joiner waits whose sender is not even asked. */
  public static void sayNotOffered() {
    LOG.info(
        "no quick start: the sender resends nothing by unicast; with over 64 receivers or a full"
            + " link, it needs a stated --unicast-budget for that");
  }

  /** Returns false if the message answers none of its requests. */
  public boolean handle(TopUp message, long nowNanos) {
    if (message instanceof StartOffer offer && offer.token() == token) {
      handleOffer(offer, nowNanos);
      return true;
    }
    if (message instanceof Resend resend && resend.token() == token) {
      handlePacket(resend.packet(), nowNanos);
      return true;
    }
    return false;
  }

  /** Returns when {@link #poll} is due, which may be long past. */
  public long nextWakeNanos() {
    return over ? Engine.NEVER : window == null ? nextTryNanos : window.nextWakeNanos();
  }

  /** Returns the request that is due, if any. */
  public @Nullable StartRequest poll(long nowNanos) {
    if (nowNanos < nextWakeNanos()) {
      return null;
    }
    if (window == null) {
      return askForOffer(nowNanos);
    }
    if (isTooSlow(nowNanos)) {
      giveUp("it comes too slowly");
      return null;
    }
    List<Integer> ages = window.poll(nowNanos).stream().map(index -> packets - index).toList();
    return ages.isEmpty() ? null : new StartRequest(session, id, token, cookie, end, packets, ages);
  }

  private @Nullable StartRequest askForOffer(long nowNanos) {
    if (tries++ == MAX_TRIES || nowNanos >= deadlineNanos) {
      giveUp("the sender does not answer");
      return null;
    }
    nextTryNanos = nowNanos + retryNanos;
    retryNanos += retryNanos / 2;
    return new StartRequest(session, id, token, 0, end, 0, List.of());
  }

  private void handleOffer(StartOffer offer, long nowNanos) {
    cookie = offer.cookie();
    if (!over && offer.packets() == 0) {
      giveUp("the sender has no recent key frame, or no room");
    } else if (window == null) {
      packets = offer.packets();
      offeredNanos = nowNanos;
      // It may answer any of the requests so far.
      window = new RequestWindow(packets, nowNanos - joinedNanos);
    }
  }

  private void handlePacket(Packet packet, long nowNanos) {
    int index = packets - (end - packet.sequence());
    if (over || window == null || index < 0 || index >= packets) {
      return;
    }
    window.handleArrival(index, nowNanos);
    if (!arrived.isEmpty()) {
      shortestGapNanos = Math.min(shortestGapNanos, nowNanos - arrivalNanos);
    }
    arrivalNanos = nowNanos;
    arrived.put(index, packet);
    if (arrived.size() < packets) {
      return;
    }
    if (sink.prepend(List.copyOf(arrived.values()), nowNanos)) {
      LOG.info(
          "quick start: got the {} packets since a key frame in {} ms",
          packets,
          (nowNanos - joinedNanos) / 1_000_000);
      finish();
    } else {
      giveUp("it came too late");
    }
  }

  /** A start that will not make it only loads the path, and is best given up early. */
  private boolean isTooSlow(long nowNanos) {
    double allNanos = (double) (deadlineNanos - offeredNanos);
    double spent = (double) (nowNanos - offeredNanos) / allNanos;
    boolean narrow =
        arrived.size() >= TIMED_PACKETS
            && (double) shortestGapNanos * packets > USABLE_TIME * allNanos;
    // The window takes a while to open, so only half the needed pace is asked of it, and not at
    // once.
    boolean lagging = spent > 1.0 / 3 && arrived.size() < packets * spent / 2;
    return narrow || lagging || nowNanos >= deadlineNanos;
  }

  private void giveUp(String why) {
    LOG.info("no quick start: {}", why);
    finish();
  }

  private void finish() {
    over = true;
    arrived.clear();
  }
}
