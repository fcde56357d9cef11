package io.mendcast.protocol.paths;

import java.net.InetSocketAddress;
import org.jspecify.annotations.Nullable;

/**
 * One way by which a receiver gets a stream: one of its interfaces, and one address of the sender.
 * It measures what that way alone delivers.
 */
final class Route {
  /** As for the merged stream: loss is taken over one to two thousand packets. */
  private static final int MEMORY_PACKETS = 2048;

  /** So many packets make a measurement. A longer gap is an outage, and not the usual loss. */
  private static final int ENOUGH_PACKETS = 64;

  /** The lag is the least of one to two times so many samples, since jitter only ever adds. */
  private static final int LAG_SAMPLES = 32;

  /** Fewer copies may be strays. */
  private static final int ENOUGH_COPIES = 8;

  /** So many checks in a row without an answer show that the way back is broken. */
  private static final int MAX_UNANSWERED = 3;

  /** Tells it from the other routes, in bit sets and in the tokens of hellos. */
  final int slot;

  final int path;
  final InetSocketAddress sender;
  final long firstHeardNanos;

  /** For how long other routes have brought datagrams since its last. */
  long missedNanos;

  private int session;
  private long heardNanos;
  private int nextSequence;

  /** That of its latest datagram of a lane, or -1 while it has brought none. */
  private int countInLane = -1;

  private double announced;
  private double lost;
  private long copies;
  private long leastLagNanos;
  private long lastLeastLagNanos;
  private boolean heardSinceCheck;
  private boolean paused;
  private boolean everAnswered;
  private int unanswered;

  Route(int slot, int path, InetSocketAddress sender, long nowNanos) {
    firstHeardNanos = nowNanos;
    this.slot = slot;
    this.path = path;
    this.sender = sender;
  }

  int bit() {
    return 1 << slot;
  }

  /** Returns the session of its last beacon, or 0 before the first. */
  int session() {
    return session;
  }

  long heardNanos() {
    return heardNanos;
  }

  /** Counts a datagram that it has brought, whether first or not. */
  void handle(RecentDatagrams.Entry datagram, int ofSession, long nowNanos) {
    heardNanos = nowNanos;
    heardSinceCheck = true;
    paused |= datagram.isPause;
    if (!datagram.hasBeacon) {
      return;
    }
    int advance = datagram.nextSequence - nextSequence;
    if (ofSession != session || paused) {
      // What a sender keeps from the group during a pause is not lost on the way.
      paused &= !datagram.isSource;
      session = ofSession;
      nextSequence = datagram.nextSequence;
      countInLane = datagram.countInLane;
    } else if (countInLane >= 0 || datagram.countInLane >= 0) {
      handleLane(datagram.countInLane, advance);
    } else if (advance > 0) {
      nextSequence = datagram.nextSequence;
      countPackets(advance, advance - (datagram.isSource ? 1 : 0));
    } else if (datagram.isSource && lost >= 1) {
      lost--; // It was only overtaken.
    }
  }

  /** Takes how long after the first copy of a datagram its own came, which is 0 for the first. */
  void handleLag(long lagNanos) {
    if (copies % LAG_SAMPLES == 0) {
      lastLeastLagNanos = copies == 0 ? lagNanos : leastLagNanos;
      leastLagNanos = lagNanos;
    }
    leastLagNanos = Math.min(leastLagNanos, lagNanos);
    copies++;
  }

  long lagNanos() {
    return Math.min(leastLagNanos, lastLeastLagNanos);
  }

  /** Tells whether it has run beside another route, and is not just a sender's new address. */
  boolean isPaired() {
    return copies >= ENOUGH_COPIES;
  }

  @Nullable Double loss() {
    return announced < ENOUGH_PACKETS ? null : lost / announced;
  }

  /**
   * Returns whether the way back may be checked now. A source address can be forged, so each check
   * must have been paid for by a datagram.
   */
  boolean startCheck() {
    boolean paid = heardSinceCheck;
    heardSinceCheck = false;
    unanswered = Math.min(MAX_UNANSWERED + 1, unanswered + (paid ? 1 : 0));
    return paid;
  }

  void handleAnswer() {
    everAnswered = true;
    unanswered = 0;
  }

  boolean hasEverAnswered() {
    return everAnswered;
  }

  /** Tells whether the last check is unanswered, and it is too early to give up. */
  boolean awaitsAnswer() {
    return unanswered > 0 && unanswered <= MAX_UNANSWERED;
  }

  /** Tells whether feedback is known to reach the sender by it. */
  boolean leadsBack() {
    return everAnswered && unanswered <= MAX_UNANSWERED;
  }

  /** The other lanes' packets are not lost to this route, so its lane's own count is judged. */
  private void handleLane(int count, int advance) {
    if (count < 0) {
      return;
    }
    if (advance < 0) {
      lost = Math.max(0, lost - 1); // It was only overtaken.
      return;
    }
    int sent = (count - countInLane) & 0xff;
    if (countInLane < 0) {
      announced = 0; // So far it has missed only the other lanes.
      lost = 0;
    } else if (sent > 0) {
      countPackets(sent, sent - 1);
    }
    countInLane = count;
    nextSequence += advance;
  }

  private void countPackets(int packets, int missing) {
    if (missing > ENOUGH_PACKETS) {
      return;
    }
    announced += packets;
    lost += missing;
    if (announced > MEMORY_PACKETS) {
      announced /= 2;
      lost /= 2;
    }
  }
}
