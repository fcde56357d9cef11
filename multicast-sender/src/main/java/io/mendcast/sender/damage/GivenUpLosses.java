package io.mendcast.sender.damage;

import io.mendcast.protocol.steering.DamageNews.Loss;
import io.mendcast.sender.stream.PacketLog;
import io.mendcast.sender.stream.SentPacket;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.PrimitiveIterator;
import java.util.stream.LongStream;

/**
 * The part of the record of damage that a live encoder reads: each loss as soon as repair has given
 * it up, which may be well before its time has passed. A loss may be listed more than once.
 */
public final class GivenUpLosses {
  /** An encoder reads before every picture, so only a flood of reports fills the list. */
  private static final int MAX_WAITING = 8192;

  /** A receiver's further runs of losses in one report are joined to the last of these. */
  private static final int MAX_RUNS = 8;

  private static final int MAX_RECEIVERS = 4096;

  private final PacketLog log;
  private final List<Loss> waiting = new ArrayList<>();

  /** By receiver, the position after its last listed loss; least recently used first. */
  private final Map<Long, Long> listedEnds = new LinkedHashMap<>(16, 0.75f, true);

  private long checkedTs;

  public GivenUpLosses(PacketLog log) {
    this.log = log;
  }

  /** Takes the ascending positions of a receiver's losses, and how many receivers it stands for. */
  public void add(long receiver, LongStream positions, double standsFor) {
    List<Loss> runs = new ArrayList<>();
    long listedEnd = listedEnds.getOrDefault(receiver, 0L);
    long last = Long.MIN_VALUE;
    for (PrimitiveIterator.OfLong each = positions.iterator(); each.hasNext(); ) {
      long position = each.nextLong();
      // A new loss at the limit of what polls ask about may have begun at any time before.
      boolean fromUnknown = position <= log.start() && position >= listedEnd;
      long held = fromUnknown ? log.start() : position;
      if (held < log.start() || held >= log.end()) {
        continue;
      }
      SentPacket packet = log.get(held);
      long firstTs = fromUnknown ? 0 : packet.firstTs();
      if (held <= last + 1 || runs.size() == MAX_RUNS) {
        firstTs = runs.remove(runs.size() - 1).firstTs();
      }
      runs.add(new Loss(receiver, firstTs, lastTs(packet), standsFor));
      last = held;
    }
    if (!runs.isEmpty() && waiting.size() < MAX_WAITING) {
      waiting.addAll(runs);
      listedEnds.put(receiver, Math.max(listedEnd, last + 1));
    }
    if (listedEnds.size() > MAX_RECEIVERS) {
      listedEnds.remove(listedEnds.keySet().iterator().next());
    }
  }

  /** Notes that each packet before a position has arrived everywhere, or is listed. */
  public void handleChecked(long position) {
    if (position > log.start()) {
      checkedTs = Math.max(checkedTs, lastTs(log.get(position - 1)) + 1);
    }
  }

  /** Returns the number of the first TS packet that is not checked. */
  public long checkedTs() {
    return checkedTs;
  }

  /** Returns the losses since the last call. */
  public List<Loss> take() {
    List<Loss> taken = List.copyOf(waiting);
    waiting.clear();
    return taken;
  }

  private static long lastTs(SentPacket packet) {
    return packet.firstTs() + packet.contents().length - 1;
  }
}
