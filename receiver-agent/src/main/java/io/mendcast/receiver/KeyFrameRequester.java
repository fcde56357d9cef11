package io.mendcast.receiver;

import io.mendcast.codec.CleanStart;
import io.mendcast.protocol.engine.Engine;
import io.mendcast.protocol.message.KeyFrameRequest;
import io.mendcast.protocol.message.Packet;
import org.jspecify.annotations.Nullable;

/**
 * Asks for a key frame until one has been played. Each request names the next packet to be played.
 * So the sender ignores it while a key frame is on its way here, and heeds it again if that is
 * lost.
 */
final class KeyFrameRequester {
  /** The first copies follow closely, so that a lost request costs little time. */
  private static final long FIRST_INTERVAL_NANOS = 25_000_000;

  private static final long MAX_INTERVAL_NANOS = 200_000_000;

  /**
   * After this and the latency, it asks less often. Longer would help a receiver that loses nearly
   * everything, at the cost of the others' picture.
   */
  private static final long PATIENCE_NANOS = 3_000_000_000L;

  /** There may be no regular key frame to wait for, so it goes on asking this often. */
  private static final long LATE_INTERVAL_NANOS = 4_000_000_000L;

  private final int session;
  private final Playout playout;

  /** Reads what is played as the outputs do. Null while no key frame is wanted. */
  private @Nullable CleanStart awaited;

  private int from;
  private long dueNanos;
  private long intervalNanos;
  private long wantedNanos;

  KeyFrameRequester(int session, Playout playout) {
    this.session = session;
    this.playout = playout;
  }

  /** Starts to ask for a key frame that begins in this packet or later. */
  void want(int sequence, long nowNanos) {
    from = awaited != null && from - sequence > 0 ? from : sequence;
    awaited = new CleanStart();
    dueNanos = nowNanos;
    intervalNanos = FIRST_INTERVAL_NANOS;
    wantedNanos = nowNanos;
  }

  void handlePlayed(Packet packet) {
    if (awaited != null && packet.sequence() - from >= 0) {
      from = packet.sequence();
      // Its clock stands still, since an output that gives up waiting still has no picture.
      awaited = awaited.accept(packet.payload(), /* nowNanos= */ 0).isEmpty() ? awaited : null;
    }
  }

  long nextWakeNanos() {
    return awaited == null ? Engine.NEVER : dueNanos;
  }

  /** Returns the request that is due, if any. */
  @Nullable KeyFrameRequest poll(long nowNanos) {
    if (nowNanos < nextWakeNanos()) {
      return null;
    }
    boolean early = nowNanos < wantedNanos + playout.latencyNanos() + PATIENCE_NANOS;
    dueNanos = nowNanos + (early ? intervalNanos : LATE_INTERVAL_NANOS);
    intervalNanos = Math.min(MAX_INTERVAL_NANOS, intervalNanos * 3 / 2);
    return new KeyFrameRequest(session, from);
  }
}
