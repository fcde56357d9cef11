package io.mendcast.runtime.keys;

import io.mendcast.protocol.message.Message;
import io.mendcast.protocol.wire.Rejection;
import io.mendcast.protocol.wire.Rejection.Reason;
import io.mendcast.protocol.wire.Wire;
import java.time.Duration;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongSupplier;

/** Keeps track of why a channel's wires reject datagrams. Any thread may ask. */
public final class Rejections {
  /** Rejections that are further apart than this do not add up. */
  private static final long QUIET_NANOS = Duration.ofMinutes(1).toNanos();

  /** A kind of rejection is current for this long: longer than a refused peer waits to retry. */
  private static final long CURRENT_NANOS = Duration.ofSeconds(5).toNanos();

  /** Fewer may be junk that happens to look like a Mendcast datagram. */
  private static final int MIN_REJECTIONS = 3;

  private static final class Streak {
    long rejections;
    long lastNanos;
  }

  private final LongSupplier nowNanos;
  private final Map<Reason, Streak> streaks = new EnumMap<>(Reason.class);

  public Rejections(LongSupplier nowNanos) {
    this.nowNanos = nowNanos;
  }

  /** Returns the same wires, whose rejections are noted here. */
  public WireFactory watch(WireFactory wires) {
    return (closer, group) -> new Watched(wires.newWire(closer, group));
  }

  /** Returns the reasons for which datagrams keep being rejected. */
  public synchronized List<Reason> current() {
    long now = nowNanos.getAsLong();
    return streaks.entrySet().stream()
        .filter(each -> each.getValue().rejections >= MIN_REJECTIONS)
        .filter(each -> now - each.getValue().lastNanos < CURRENT_NANOS)
        .map(Map.Entry::getKey)
        .toList();
  }

  private synchronized void note(Reason reason) {
    long now = nowNanos.getAsLong();
    Streak streak = streaks.computeIfAbsent(reason, first -> new Streak());
    streak.rejections = now - streak.lastNanos > QUIET_NANOS ? 1 : streak.rejections + 1;
    streak.lastNanos = now;
  }

  private final class Watched implements Wire {
    private final Wire wire;

    Watched(Wire wire) {
      this.wire = wire;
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
    public Message decode(byte[] datagram) throws Rejection {
      try {
        return wire.decode(datagram);
      } catch (Rejection rejection) {
        note(rejection.reason());
        throw rejection;
      }
    }

    @Override
    public int parityOverheadBytes() {
      return wire.parityOverheadBytes();
    }
  }
}
