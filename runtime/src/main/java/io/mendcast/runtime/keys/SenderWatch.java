package io.mendcast.runtime.keys;

import io.mendcast.protocol.message.Beacon;
import io.mendcast.protocol.message.Downstream;
import io.mendcast.protocol.message.Message;
import io.mendcast.protocol.wire.Rejection;
import io.mendcast.protocol.wire.Wire;
import io.mendcast.web.SenderState;
import io.mendcast.web.SenderState.Presence;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** A receiver's wire that tells whether a sender is heard, or else why not. */
public final class SenderWatch implements Wire {
  /** Ten of the heartbeats that even an idle sender sends. */
  private static final long SILENCE_NANOS = 10 * Beacon.HEARTBEAT_NANOS;

  /** Fewer rejections in a row may be junk that happens to look like a Mendcast datagram. */
  private static final int MIN_REJECTIONS = 3;

  private final Wire wire;
  private final LongSupplier nowNanos;
  private @Nullable Beacon beacon;
  private long heardNanos;
  private long heard;
  private Presence refusal = Presence.ABSENT;
  private int rejections;
  private long rejectedNanos;

  public SenderWatch(Wire wire, LongSupplier nowNanos) {
    this.wire = wire;
    this.nowNanos = nowNanos;
  }

  /** Any thread may ask. */
  public synchronized SenderState state() {
    long now = nowNanos.getAsLong();
    if (beacon != null && !beacon.ended() && now - heardNanos < SILENCE_NANOS) {
      return new SenderState(Presence.PRESENT, beacon.encoded(), beacon.steered());
    }
    Presence silence = beacon != null && beacon.ended() ? Presence.ENDED : Presence.ABSENT;
    boolean refuses = rejections == MIN_REJECTIONS && now - rejectedNanos < SILENCE_NANOS;
    return new SenderState(refuses ? refusal : silence, beacon != null && beacon.encoded(), false);
  }

  /** Returns how many datagrams have come from a sender, by multicast or by unicast. */
  public synchronized long heard() {
    return heard;
  }

  /** Returns the beacon of the last of them. */
  public synchronized @Nullable Beacon beacon() {
    return beacon;
  }

  @Override
  public Message decode(byte[] datagram) throws Rejection {
    try {
      Message message = wire.decode(datagram);
      if (message instanceof Downstream downstream) {
        noteHeard(downstream.beacon());
      }
      return message;
    } catch (Rejection rejection) {
      noteRejected(rejection.reason());
      throw rejection;
    }
  }

  @Override
  public byte[] encode(Message message) {
    return wire.encode(message);
  }

  @Override
  public void recycle(byte[] datagram) {
    wire.recycle(datagram);
  }

  @Override
  public int parityOverheadBytes() {
    return wire.parityOverheadBytes();
  }

  private synchronized void noteHeard(Beacon latest) {
    beacon = latest;
    heard++;
    heardNanos = nowNanos.getAsLong();
  }

  private synchronized void noteRejected(Rejection.Reason reason) {
    Presence meaning = meaningOf(reason);
    if (meaning != null) {
      long now = nowNanos.getAsLong();
      boolean again = meaning == refusal && now - rejectedNanos < SILENCE_NANOS;
      rejections = again ? Math.min(MIN_REJECTIONS, rejections + 1) : 1;
      refusal = meaning;
      rejectedNanos = now;
    }
  }

  /** Returns null for a rejection that tells nothing of a sender. */
  private static @Nullable Presence meaningOf(Rejection.Reason reason) {
    return switch (reason) {
      case SEALED -> Presence.NEEDS_KEY;
      case OTHER_KEY -> Presence.OTHER_KEY;
      case NOT_SEALED -> Presence.WITHOUT_KEY;
      case OTHER_VERSION, OTHER_GROUP, OUTDATED -> Presence.REFUSED;
      case STRAY, DAMAGED, UNKNOWN_TYPE, REPLAYED, DOUBTFUL -> null;
    };
  }
}
