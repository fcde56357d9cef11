package io.mendcast.sender.budget;

import io.mendcast.protocol.engine.Engine;
import io.mendcast.sender.settings.SenderSettings;
import java.net.Inet6Address;

/**
 * The narrowest link, as far as the sender knows it: when it can take the next datagram, and how
 * much room the stream leaves on it. A link of unknown rate is always free, and has endless room.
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

  /** Parity may hold the stream back for this share of the latency. */
  private static final double MAX_WAIT = 0.5;

  private static final int ETHERNET_IPV4_UDP_BYTES = 14 + 20 + 8;
  private static final int ETHERNET_IPV6_UDP_BYTES = 14 + 40 + 8;

  private final int headerBytes;
  private final long latencyNanos;
  private double bytesPerNano;
  private long busyUntilNanos;
  private long queueNanos = MIN_QUEUE_NANOS;
  private long waitingBytes;
  private long waitingSinceNanos = Engine.NEVER;
  private long windowNanos;

  /** What all but parity has asked of the link since the last window closed. */
  private long usedBytes;

  private double windowIncomeBytes;

  public PacedLink(SenderSettings settings) {
    bytesPerNano = settings.linkRate() / Byte.SIZE / 1e9;
    boolean ipv6 = settings.group().getAddress() instanceof Inet6Address;
    headerBytes = ipv6 ? ETHERNET_IPV6_UDP_BYTES : ETHERNET_IPV4_UDP_BYTES;
    latencyNanos = settings.latencyNanos();
  }

  /** Takes a new estimate of its rate, in bit/s. */
  public void setRate(double bitsPerSecond) {
    bytesPerNano = bitsPerSecond / Byte.SIZE / 1e9;
  }

  /** Notes that it needs so long for what it has been sent already. */
  public void waitForQueue(long nanos, long nowNanos) {
    busyUntilNanos = Math.max(busyUntilNanos, nowNanos + nanos);
  }

  /** Returns how long a packet that is made now would wait. */
  public long backlogNanos(long nowNanos) {
    return Math.max(0, busyUntilNanos - nowNanos) + (long) ((double) waitingBytes / bytesPerNano);
  }

  /** Returns what it adds to each datagram. */
  public int headerBytes() {
    return headerBytes;
  }

  /** Returns from when it can take a datagram. */
  public long freeNanos() {
    return busyUntilNanos - queueNanos;
  }

  /** Returns how long it takes for a datagram. */
  public long nanosFor(int bytes) {
    return (long) ((bytes + headerBytes) / bytesPerNano);
  }

  /** Takes a datagram. Unless it is repair, it leaves that much less room for repair. */
  public void carry(int bytes, boolean repair, long nowNanos) {
    long lostNanos = nowNanos - Math.max(busyUntilNanos, waitingSinceNanos);
    if (lostNanos > 0 && Double.isFinite(bytesPerNano)) {
      // The sender woke too late, so the link stood idle while the stream waited for it.
      usedBytes += (long) ((double) lostNanos * bytesPerNano);
      queueNanos += Math.max(0, Math.min(lostNanos, latencyNanos / MAX_QUEUE_DIVISOR - queueNanos));
    }
    waitingSinceNanos = waitingBytes > 0 ? nowNanos : Engine.NEVER;
    busyUntilNanos = Math.max(busyUntilNanos, nowNanos) + nanosFor(bytes);
    usedBytes += repair ? 0 : bytes + headerBytes;
  }

  /** Notes that a packet of the stream begins to wait for it. */
  public void addWaiting(int bytes, long nowNanos) {
    waitingSinceNanos = Math.min(waitingSinceNanos, nowNanos);
    waitingBytes += bytes + headerBytes;
    usedBytes += bytes + headerBytes;
  }

  /** Notes that a packet no longer waits. */
  public void removeWaiting(int bytes) {
    waitingBytes -= bytes + headerBytes;
    usedBytes -= bytes + headerBytes;
  }

  /** Books the room that was left since the last window, or since the stream began. */
  public void closeWindow(long nowNanos) {
    windowIncomeBytes =
        (double) Math.max(1, nowNanos - windowNanos) * bytesPerNano - (double) usedBytes;
    windowNanos = nowNanos;
    usedBytes = 0;
    queueNanos -= (queueNanos - MIN_QUEUE_NANOS) / QUEUE_DECAY_DIVISOR;
  }

  /** Returns how many datagrams of a size the last window left room for; negative if it overran. */
  public double windowIncome(int bytes) {
    return windowIncomeBytes / (bytes + headerBytes);
  }

  /** Returns how much of the stream waits, in datagrams of a size. */
  public double waiting(int bytes) {
    return (double) waitingBytes / (bytes + headerBytes);
  }

  /** Returns how many datagrams of a size may go ahead of the stream now, at most. */
  public double room(int bytes) {
    double most = MAX_WAIT * (double) latencyNanos * bytesPerNano / (bytes + headerBytes);
    return Math.max(0, most - waiting(bytes));
  }
}
