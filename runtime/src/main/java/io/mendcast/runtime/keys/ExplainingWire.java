package io.mendcast.runtime.keys;

import io.mendcast.protocol.message.Message;
import io.mendcast.protocol.wire.Rejection;
import io.mendcast.protocol.wire.Rejection.Reason;
import io.mendcast.protocol.wire.Wire;
import java.time.Duration;
import java.util.EnumMap;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.LongSupplier;

/** A wire that says why it rejects datagrams, once for each period in which they keep coming. */
final class ExplainingWire implements Wire {
  /** After this long without a kind of rejection, it is explained again. */
  private static final long QUIET_NANOS = Duration.ofMinutes(1).toNanos();

  /**
   * It warns at this many, since fewer may be junk that happens to look like a Mendcast datagram.
   */
  private static final int WARN_AT = 3;

  private static final class Streak {
    long rejections;
    long lastNanos;
  }

  private final Wire wire;
  private final LongSupplier nowNanos;
  private final Consumer<String> warn;
  private final Map<Reason, Streak> streaks = new EnumMap<>(Reason.class);

  ExplainingWire(Wire wire, LongSupplier nowNanos, Consumer<String> warn) {
    this.wire = wire;
    this.nowNanos = nowNanos;
    this.warn = warn;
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

  private void note(Reason reason) {
    long now = nowNanos.getAsLong();
    Streak streak = streaks.computeIfAbsent(reason, first -> new Streak());
    streak.rejections = now - streak.lastNanos > QUIET_NANOS ? 1 : streak.rejections + 1;
    streak.lastNanos = now;
    if (streak.rejections == WARN_AT) {
      warn.accept("ignoring datagrams " + explain(reason));
    }
  }

  private static String explain(Reason reason) {
    return switch (reason) {
      case STRAY -> "that are not Mendcast's; give the other program its own group or port";
      case OTHER_VERSION -> "of another wire version; run the same release on every host";
      case DAMAGED -> "that are damaged; if it goes on, check the link";
      case UNKNOWN_TYPE -> "of a kind that only a later release knows; upgrade to use them";
      case SEALED -> "that are sealed with a key; give --key-file, with the sender's file";
      case NOT_SEALED -> "that are sent without a key; give every host the same --key-file";
      case OTHER_KEY ->
          "that are sealed with another key, or forged; give every host the same --key-file";
      case OTHER_GROUP ->
          "that were sealed for another group: someone copies them here. If a relay of yours does,"
              + " give that group as --sent-to";
      case REPLAYED -> "that came before: the network doubles them, or someone replays them";
      case DOUBTFUL ->
          "for a moment, in case they are a replay: their sender's clock differs from this host's";
      case OUTDATED ->
          "that are older than the live sender's: a replay, or a second sender with a slow clock";
    };
  }
}
