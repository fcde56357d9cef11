package io.mendcast.sender.budget;

import io.mendcast.protocol.engine.Engine;
import io.mendcast.sender.settings.SenderSettings;
import java.net.Inet6Address;

/**
 * The account of time on the link, which every datagram pays into: when the link can take the next
 * one, and how far the stream is behind. A link of unknown rate is always free.
 *
 * <p>Parity is for older packets than the stream's next ones, so it goes first, and those wait in
 * the sender. What they wait comes off their own time for repair, which is why room is limited.
 */
public final class PacedLink {
  /** The link's own queue holds this much, so that a timer that is late does not leave it idle. */
  private static final long MIN_QUEUE_NANOS = 2_000_000;

  /** On a busy host it holds more, up to this part of the latency, which every round then waits. */
  private static final int MAX_QUEUE_DIVISOR = 25;

  /** Each window takes this part off again. */
  private static final int QUEUE_DECAY_DIVISOR = 16;

  /** Repair may hold the stream back for this share of the latency. */
  private static final double MAX_WAIT = 0.6;

  /** Less for a live encoder, which drops pictures once a third of the latency is waiting. */
  private static final double MAX_ENCODED_WAIT = 0.25;

  /** Losses come unevenly even if the stream does not, so this share is always kept waiting. */
  private static final double LEAST_AIM = 0.06;

  private static final int ETHERNET_IPV4_UDP_BYTES = 14 + 20 + 8;
  private static final int ETHERNET_IPV6_UDP_BYTES = 14 + 40 + 8;

  private final int headerBytes;
  private final double maxWait;
  private final int otherPaths;
  private long repeatedBits;
  private long latencyNanos;
  private LinkCosts costs;
  private long busyUntilNanos;
  private long queueNanos = MIN_QUEUE_NANOS;
  private long farQueueNanos;
  private int waitingPackets;
  private long waitingBytes;
  private long reservedNanos;
  private long waitingSinceNanos = Engine.NEVER;
  private double usedNanos;
  private final Swing swing = new Swing();

  public PacedLink(SenderSettings settings) {
    costs = LinkCosts.ofWire(settings.linkRate());
    boolean ipv6 = settings.group().getAddress() instanceof Inet6Address;
    headerBytes = ipv6 ? ETHERNET_IPV6_UDP_BYTES : ETHERNET_IPV4_UDP_BYTES;
    latencyNanos = settings.latencyNanos();
    otherPaths = settings.splitLanes() - 1;
    maxWait = settings.steersEncoder() ? MAX_ENCODED_WAIT : MAX_WAIT;
  }

  public LinkCosts costs() {
    return costs;
  }

  public void setCosts(LinkCosts measured) {
    costs = measured;
  }

  /** Returns the latency in effect, of which every wait for the link is a share. */
  public long latencyNanos() {
    return latencyNanos;
  }

  public void setLatency(long nanos) {
    latencyNanos = nanos;
  }

  /** Notes that it needs so long for what it has been sent already. */
  public void waitForQueue(long nanos, long nowNanos) {
    busyUntilNanos = Math.max(busyUntilNanos, nowNanos + nanos);
  }

  /**
   * Takes the length of a queue further along the path, which shows that the link is busier than is
   * counted here. It leaves that much less room for repair, and does not hold the stream back.
   */
  public void setFarQueue(long nanos) {
    farQueueNanos = nanos;
  }

  /** Returns how long a packet that is made now would wait. */
  public long backlogNanos(long nowNanos) {
    return Math.max(0, busyUntilNanos - nowNanos) + reservedNanos + waitingNanos();
  }

  private long waitingNanos() {
    return waitingPackets == 0
        ? 0
        : waitingPackets * groupNanos((int) (waitingBytes / waitingPackets));
  }

  /** Returns what it adds to each datagram. */
  public int headerBytes() {
    return headerBytes;
  }

  /** Returns from when it can take a datagram. */
  public long freeNanos() {
    return busyUntilNanos - queueNanos;
  }

  /** Returns how long it takes for a datagram to everyone. */
  public long groupNanos(int bytes) {
    return (long) costs.groupNanos(bytes + headerBytes);
  }

  /** Returns how long it takes for a datagram to the group alone. */
  public long multicastNanos(int bytes) {
    return (long) costs.multicastNanos(bytes + headerBytes);
  }

  /** Counts so much time for datagrams that wait to go to single receivers, or takes it back. */
  public void reserve(long nanos) {
    reservedNanos += nanos;
  }

  /** Takes a datagram that did not wait for its turn, since the rate may be too low a guess. */
  public void forgive(long nanos) {
    busyUntilNanos -= nanos;
  }

  /** Returns how long it takes for a datagram to one receiver. */
  public long unicastNanos(int bytes) {
    return (long) costs.unicastNanos(bytes + headerBytes);
  }

  /** Takes a datagram that keeps it busy for so long. */
  public void carry(long nanos, boolean repair, long nowNanos) {
    long lateNanos = nowNanos - Math.max(busyUntilNanos, waitingSinceNanos);
    if (lateNanos > 0 && nanos > 0) {
      // The sender woke too late, so the link stood idle while the stream waited for it.
      usedNanos += (double) lateNanos;
      queueNanos += Math.max(0, Math.min(lateNanos, latencyNanos / MAX_QUEUE_DIVISOR - queueNanos));
    }
    waitingSinceNanos = waitingPackets > 0 ? nowNanos : Engine.NEVER;
    usedNanos += repair ? 0 : (double) nanos;
    busyUntilNanos = Math.max(busyUntilNanos, nowNanos) + nanos;
  }

  /** Takes the further copies of a datagram of no lane, if each path carries one lane. */
  public void carryOnOtherPaths(int bytes, long nowNanos) {
    if (otherPaths > 0) {
      repeatedBits += (long) otherPaths * (bytes + headerBytes) * Byte.SIZE;
      carry(otherPaths * groupNanos(bytes), false, nowNanos);
    }
  }

  /** Returns the bits of those copies since the last call. */
  public long takeRepeatedBits() {
    long bits = repeatedBits;
    repeatedBits = 0;
    return bits;
  }

  /** Notes that a packet of the stream begins to wait for it. */
  public void addWaiting(int bytes, long nowNanos) {
    waitingSinceNanos = Math.min(waitingSinceNanos, nowNanos);
    swing.handlePacket(groupNanos(bytes), nowNanos);
    waitingPackets++;
    waitingBytes += bytes;
  }

  /** Notes that a packet no longer waits. */
  public void removeWaiting(int bytes) {
    waitingPackets--;
    waitingBytes -= bytes;
  }

  /** Returns for how much longer repair may go ahead of the stream now, at most. */
  double roomNanos(long nowNanos) {
    return Math.max(
        0, maxWait * (double) latencyNanos - (double) (backlogNanos(nowNanos) + farQueueNanos));
  }

  /**
   * Returns by how much the backlog is below the one to aim at. Idle time is lost for good, so the
   * aim is a backlog that lasts through the stream's lulls, which are as deep as its peaks are
   * high. A third of the room stays free for what is urgent.
   */
  double surplusNanos(long nowNanos) {
    return Math.min(
            2 * swing.nanos() + LEAST_AIM * (double) latencyNanos,
            maxWait * (double) latencyNanos * 2 / 3)
        - (double) (backlogNanos(nowNanos) + farQueueNanos);
  }

  /** Ends a window, and returns the time that all but repair has asked of the link in it. */
  double closeWindow() {
    double used = usedNanos + (double) waitingNanos();
    usedNanos = (double) -waitingNanos();
    queueNanos -= (queueNanos - MIN_QUEUE_NANOS) / QUEUE_DECAY_DIVISOR;
    return used;
  }
}
