package io.mendcast.sender.damage;

import com.google.common.collect.Iterables;
import io.mendcast.codec.frames.Frame;
import io.mendcast.protocol.message.Cohort;
import io.mendcast.protocol.message.Feedback;
import io.mendcast.protocol.message.Summary.Entry;
import io.mendcast.protocol.peers.Roster;
import io.mendcast.sender.schedule.Windows;
import io.mendcast.sender.stream.PacketLog;
import io.mendcast.sender.stream.SentFrames;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * The sender's one record of what its receivers finally lack. It is always kept, and bounded.
 *
 * <p>A loss starts in its window's {@link WindowLosses}, where reports and parity change it. It is
 * <i>confirmed</i> if the receiver still reports it after its time has passed. But a receiver
 * speaks only while it lacks something that can be repaired, so many final losses are never
 * confirmed. Hence a window is <i>settled</i> once no poll reaches it: what was last known to be
 * missing counts as lost, and is followed through the frames' references.
 */
public final class DamageRecord {
  /** Only a very fast stream has more windows than this within the reach of a poll. */
  private static final int MAX_UNSETTLED = 16;

  /** So many windows are kept for the status page's grid. */
  private static final int MAX_RECENT = 6;

  /** About ten seconds at the default latency: more is steadier, fewer follows a change sooner. */
  private static final int MAX_SETTLED = 16;

  private static final int MAX_RECEIVERS = 4096;

  /** Damage is followed into the next window for at most this many receivers. */
  private static final int MAX_FOLLOWED = 4 * WindowLosses.MAX_RECEIVERS;

  private final PacketLog log;
  private final SentFrames frames;
  private final Roster roster;
  private long reachNanos;
  private final Deque<WindowLosses> unsettled = new ArrayDeque<>();
  private final Deque<WindowLosses> recent = new ArrayDeque<>();
  private final Deque<WindowDamage> settled = new ArrayDeque<>();

  /** By receiver id, least recently used first. */
  private final Map<Long, ReceiverDamage> receivers = new LinkedHashMap<>(16, 0.75f, true);

  /** The receivers whose damage went on into the last settled window. */
  private Set<Long> stillDamaged = new HashSet<>();

  private final GivenUpLosses givenUp;
  private long windows;
  private long closedEnd;
  private long lastSettledFrame = -1;
  private long damagedReferenceTs = -1;

  public DamageRecord(PacketLog log, SentFrames frames, Roster roster, long latencyNanos) {
    this.log = log;
    this.frames = frames;
    this.roster = roster;
    givenUp = new GivenUpLosses(log);
    setLatency(latencyNanos);
  }

  /** Takes the latency in effect, from which follows how long reports of a window may come. */
  public void setLatency(long nanos) {
    reachNanos = Windows.POLL_REACH_LATENCIES * nanos;
  }

  /** Starts to follow the window from {@code start} to {@code end}, which has just closed. */
  public void handleWindow(long start, long end, long nowNanos) {
    windows++;
    closedEnd = end;
    long first = Math.max(start, log.start());
    if (first < end) {
      WindowLosses window = new WindowLosses(windows, first, end, log, frames, nowNanos);
      unsettled.add(window);
      addBounded(recent, window, MAX_RECENT);
    }
    settle(nowNanos);
  }

  /** Takes an answer, which is {@code current} if it reflects all parity sent. */
  public void handleAnswer(Feedback answer, boolean current) {
    if (!unsettled.isEmpty() && answer.isSample()) {
      unsettled.getLast().markSampled();
    }
    for (Entry entry : answer.entries()) {
      long from = log.position(entry.lack().first());
      for (WindowLosses window : unsettled) {
        window.handleLosses(entry, answer.speaker(), from, closedEnd, current);
      }
    }
  }

  /**
   * Takes a row of parity over the packets at these positions, from {@code first} to {@code last}.
   */
  public void handleParity(long[] positions, long first, long last) {
    for (WindowLosses window : unsettled) {
      if (window.overlaps(first, last)) {
        window.handleParity(positions, last);
      }
    }
  }

  /** Notes that a receiver has said that it lacks a packet whose time has passed. */
  public void confirmLoss(long receiver, long position) {
    if (position >= log.start()) {
      frames.forEachIn(
          log.get(position),
          frame -> {
            ReceiverDamage damage = damageOf(receiver);
            damage.confirmLoss(frame);
            damagedReferenceTs = Math.max(damagedReferenceTs, damage.lastReferenceTs());
          });
    }
  }

  /** Forgets a receiver that has stopped, since nobody sees its damage any more. */
  public void forget(long receiver) {
    receivers.remove(receiver);
    stillDamaged.remove(receiver);
    Iterables.concat(unsettled, recent).forEach(window -> window.forget(receiver));
  }

  /** Settles the windows that polls no longer reach. */
  public void settle(long nowNanos) {
    while (!unsettled.isEmpty()
        && (unsettled.size() > MAX_UNSETTLED
            || unsettled.element().closedNanos() < nowNanos - reachNanos)) {
      settle(unsettled.remove());
    }
  }

  /** Returns the ids of the latest frames that a receiver is known to have lost part of. */
  public Set<Long> confirmedLosses(long receiver) {
    ReceiverDamage damage = receivers.get(receiver);
    return damage == null ? Set.of() : damage.confirmedLosses();
  }

  /** Returns the losses that a live encoder has yet to hear of. */
  public GivenUpLosses givenUp() {
    return givenUp;
  }

  /** Returns the first TS packet of the latest reference frame that is damaged anywhere, or -1. */
  public long damagedReferenceTs() {
    return damagedReferenceTs;
  }

  /** Returns the last few windows, settled or not, oldest first. */
  public List<WindowLosses> recentWindows() {
    return List.copyOf(recent);
  }

  /** Returns what the last settled windows came to, oldest first. */
  public List<WindowDamage> settledWindows() {
    return List.copyOf(settled);
  }

  private void settle(WindowLosses window) {
    Set<Long> affected = new HashSet<>(stillDamaged);
    affected.addAll(window.receivers().keySet());
    stillDamaged = new HashSet<>();
    double counted = 0;
    double damagedFrames = 0;
    double missingPackets = 0;
    for (long receiver : affected) {
      WindowLosses.Row row = window.row(receiver);
      // One that has lost nothing must not take the place of one that has.
      ReceiverDamage damage =
          row.missing.isEmpty()
              ? receivers.getOrDefault(receiver, new ReceiverDamage())
              : damageOf(receiver);
      int damaged = damage.follow(window, row);
      damagedReferenceTs = Math.max(damagedReferenceTs, damage.lastReferenceTs());
      if (damaged > 0 && stillDamaged.size() < MAX_FOLLOWED) {
        stillDamaged.add(receiver);
      }
      // In a sample, silence proves nothing, so only those count who told of the whole window.
      if (!window.isSampled() || row.complete) {
        counted += damage.standsFor();
        damagedFrames += (double) damage.standsFor() * damaged;
        missingPackets += (double) damage.standsFor() * row.missing.cardinality();
      }
    }
    if (!window.isSampled()) {
      counted = Math.max(counted, roster.heardCohorts().stream().mapToInt(Cohort::receivers).sum());
    }
    int newFrames = countNewFrames(window);
    if (counted > 0) {
      WindowDamage total =
          new WindowDamage(
              newFrames,
              damagedFrames / counted,
              window.packets(),
              missingPackets / counted,
              window.isSampled());
      addBounded(settled, total, MAX_SETTLED);
    }
  }

  /** A frame that spans two windows counts in the first. */
  private int countNewFrames(WindowLosses window) {
    long before = lastSettledFrame;
    int count = 0;
    for (Frame frame : window.frames().keySet()) {
      count += frame.id() > before ? 1 : 0;
      lastSettledFrame = Math.max(lastSettledFrame, frame.id());
    }
    return count;
  }

  private ReceiverDamage damageOf(long receiver) {
    ReceiverDamage damage = receivers.computeIfAbsent(receiver, unused -> new ReceiverDamage());
    if (receivers.size() > MAX_RECEIVERS) {
      receivers.remove(receivers.keySet().iterator().next());
    }
    return damage;
  }

  private static <T> void addBounded(Deque<T> queue, T item, int limit) {
    queue.add(item);
    if (queue.size() > limit) {
      queue.remove();
    }
  }
}
