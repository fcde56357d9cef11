package io.mendcast.receiver;

import io.mendcast.protocol.engine.Datagram;
import io.mendcast.protocol.message.Beacon;
import io.mendcast.protocol.message.Downstream;
import java.net.InetSocketAddress;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A session other than the one being followed: a restarted sender, or a second one. Its latest
 * datagrams are kept, so that nothing is lost if it takes over.
 */
final class StandbySession {
  private static final Logger LOG = LoggerFactory.getLogger(StandbySession.class);

  /** The followed sender is given up after this much silence, which is a few heartbeats. */
  static final long GONE_NANOS = 3 * Beacon.HEARTBEAT_NANOS;

  private static final int MAX_DATAGRAMS = 2048;

  record Heard(Downstream message, long nanos) {}

  private final Deque<Heard> backlog = new ArrayDeque<>();
  private @Nullable InetSocketAddress address;
  private long sinceNanos;
  private int session;
  private int dropped;

  /** Whether the followed sender was heard after this session was: both are alive. */
  private boolean concurrent;

  private boolean warned;

  void add(Downstream message, InetSocketAddress from, long nowNanos) {
    if (message.session() != session) {
      session = message.session();
      concurrent = false;
      backlog.clear();
      dropped = 0;
    }
    while (!backlog.isEmpty() && nowNanos - backlog.getFirst().nanos > 2 * GONE_NANOS) {
      backlog.removeFirst();
    }
    if (backlog.size() >= MAX_DATAGRAMS) {
      backlog.removeFirst();
      dropped++;
    }
    sinceNanos = backlog.isEmpty() ? nowNanos : sinceNanos;
    backlog.addLast(new Heard(message, nowNanos));
    address = from;
  }

  /** Notes that the followed sender is alive. Returns true if that shows a new second sender. */
  boolean ownSenderHeard() {
    dropped = 0;
    if (concurrent || backlog.isEmpty()) {
      return false;
    }
    concurrent = true;
    if (!warned && address != null) {
      warned = true;
      LOG.warn(
          "{} also sends to this group, and is ignored; give each sender a --group of its own",
          Datagram.format(address));
    }
    return true;
  }

  /**
   * Returns whether it should take over. When both senders come back from an outage, the one being
   * followed gets its time to be heard again.
   */
  boolean shouldTakeOver(long ownHeardNanos) {
    return backlog.getLast().nanos
            - (concurrent ? Math.max(ownHeardNanos, sinceNanos) : ownHeardNanos)
        > GONE_NANOS;
  }

  /** Returns how many datagrams found no room since the followed sender was last heard. */
  int dropped() {
    return dropped;
  }

  /** Returns its datagrams, oldest first, and forgets it. */
  List<Heard> takeOver() {
    List<Heard> heard = List.copyOf(backlog);
    backlog.clear();
    concurrent = false;
    warned = false;
    dropped = 0;
    return heard;
  }
}
