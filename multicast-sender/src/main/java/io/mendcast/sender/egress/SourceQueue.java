package io.mendcast.sender.egress;

import io.mendcast.sender.budget.PacedLink;
import io.mendcast.sender.settings.SenderSettings;
import io.mendcast.sender.stream.TsRange;
import java.util.ArrayDeque;
import java.util.Queue;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The packets of the stream that wait for the link. While its rate is unknown, none ever do. */
final class SourceQueue {
  private static final Logger LOG = LoggerFactory.getLogger(SourceQueue.class);

  /** About 20 MB, which only an input that is not paced at all reaches within the latency. */
  private static final int MAX_PACKETS = 16_384;

  /** A packet that has waited this share of the latency for the link is given up. */
  private static final double MAX_WAIT = 0.9;

  /** A ready stream waits less for a rate that was only measured, which may be too low. */
  private static final double MAX_WAIT_FOR_GUESS = 0.7;

  private static final long WARNING_INTERVAL_NANOS = 60_000_000_000L;

  /** {@code madeNanos} is when it would have left, from which its latency counts. */
  @SuppressWarnings("ArrayRecordComponent")
  record Waiting(byte[] payload, TsRange carried, long madeNanos) {}

  private final PacedLink link;
  private final boolean givesUp;

  private final Queue<Waiting> packets = new ArrayDeque<>();
  private long nextWarningNanos;

  SourceQueue(PacedLink link, SenderSettings settings) {
    this.link = link;
    boolean stated = Double.isFinite(settings.linkRate());
    givesUp = stated || settings.steersEncoder();
    // A live encoder will slow down by itself.
    nextWarningNanos = stated && !settings.steersEncoder() ? 0 : Long.MAX_VALUE;
  }

  /** Returns whether a packet that overflows is left out. Otherwise it is sent out of turn. */
  boolean givesUp() {
    return givesUp;
  }

  void add(Waiting packet) {
    packets.add(packet);
    link.addWaiting(packet.payload.length, packet.madeNanos);
  }

  Waiting remove() {
    Waiting packet = packets.remove();
    link.removeWaiting(packet.payload.length);
    return packet;
  }

  int size() {
    return packets.size();
  }

  /** Returns how far the stream has got: the time of the first packet that waits, or else now. */
  long streamNanos(long nowNanos) {
    return packets.isEmpty() ? nowNanos : packets.element().madeNanos;
  }

  /** Returns whether the first packet has waited so long that it can wait no longer. */
  boolean overflows(long nowNanos) {
    double maxWaitNanos = (givesUp ? MAX_WAIT : MAX_WAIT_FOR_GUESS) * (double) link.latencyNanos();
    boolean overflows =
        (double) (nowNanos - streamNanos(nowNanos)) > maxWaitNanos || packets.size() > MAX_PACKETS;
    if (overflows && nowNanos >= nextWarningNanos) {
      nextWarningNanos = nowNanos + WARNING_INTERVAL_NANOS;
      LOG.warn(
          "the stream is faster than --link-rate, so packets are left out; raise the link's rate or the latency, lower the stream's rate, or try --compact and --drop-frames");
    }
    return overflows;
  }
}
