package io.mendcast.sender;

import com.google.common.collect.Comparators;
import io.mendcast.protocol.message.Cohort;
import io.mendcast.protocol.message.Feedback;
import io.mendcast.protocol.message.Reception;
import io.mendcast.protocol.message.Report;
import io.mendcast.protocol.message.Summary;
import io.mendcast.protocol.message.Summary.Entry;
import io.mendcast.protocol.peers.Roster;
import io.mendcast.sender.SenderView.Peer;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Watches the rounds of repair, to make a {@link SenderView}. It has no say in them, and does
 * nothing until the first view is asked for.
 */
final class Monitor {
  private static final int SHOWN_WINDOWS = 6;
  private static final int SHOWN_PEERS = 24;

  /** Only a very fast stream has more windows than this within the reach of a report. */
  private static final int MAX_UNSETTLED = 16;

  /** The share of frames dropped is a moving mean over about so many. */
  private static final int DROP_MEMORY_FRAMES = 128;

  private static final Comparator<Peer> WORSE =
      Comparator.comparingDouble(Peer::residualLoss)
          .thenComparingDouble(Peer::loss)
          .thenComparingLong(Peer::id);

  private final PacketLog log;
  private final Frames frames;
  private final Timing timing;
  private final Roster roster;
  private final PictureEstimate picture = new PictureEstimate();
  private final Deque<WindowTrace> shown = new ArrayDeque<>();
  private final Deque<WindowTrace> unsettled = new ArrayDeque<>();

  /** By speaker, least recently used first. */
  private final Map<Long, InetSocketAddress> addresses = new LinkedHashMap<>(16, 0.75f, true);

  private boolean watching;
  private long windows;
  private long closedEnd;
  private double droppedShare;

  Monitor(PacketLog log, Frames frames, Timing timing, Roster roster) {
    this.log = log;
    this.frames = frames;
    this.timing = timing;
    this.roster = roster;
  }

  void handleFrame(boolean dropped) {
    droppedShare += ((dropped ? 1 : 0) - droppedShare) / DROP_MEMORY_FRAMES;
  }

  void handleWindow(long start, Scope scope, long nowNanos) {
    windows++;
    closedEnd = scope.end();
    long first = Math.max(start, log.start());
    if (!watching || first >= closedEnd) {
      return;
    }
    WindowTrace window = new WindowTrace(windows, first, closedEnd, log, frames, nowNanos);
    shown.add(window);
    if (shown.size() > SHOWN_WINDOWS) {
      shown.remove();
    }
    unsettled.add(window);
    settle(nowNanos);
  }

  void handleSpeaker(long speaker, InetSocketAddress from) {
    if (watching) {
      addresses.put(speaker, from);
      if (addresses.size() > Roster.MAX_CHILDREN) {
        addresses.remove(addresses.keySet().iterator().next());
      }
    }
  }

  /** Takes an answer, which is {@code current} if it reflects all parity sent. */
  void handleAnswer(Feedback answer, boolean current) {
    if (unsettled.isEmpty()) {
      return;
    }
    if (answer instanceof Report report) {
      unsettled.getLast().sampled |= report.lacking() > 0 && report.share() < 1;
      trace(new Entry(report.speaker(), 1, report.reception(), report.lack()), answer, current);
    } else if (answer instanceof Summary summary) {
      unsettled.getLast().sampled |= summary.sampled() < summary.lacking();
      summary.entries().forEach(entry -> trace(entry, answer, current));
    }
  }

  void handleParity(Codewords.Row row) {
    for (WindowTrace window : unsettled) {
      window.handleParity(row.codeword().subset(), log);
    }
  }

  SenderView view(SenderSettings settings, long nowNanos) {
    watching = true;
    settle(nowNanos);
    Climate climate = Climate.of(roster.cohorts());
    List<Peer> receivers = worst(receivers());
    long openAfterNanos = nowNanos - timing.repairableNanos();
    // Without rounds, polls ask for no losses.
    boolean told = timing.rounds() > 0 && roster.size() > 0;
    return new SenderView(
        settings,
        told ? framesIntact(climate) : null,
        timing.isBudgetShort(),
        climate.typical(),
        Duration.ofNanos(timing.roundTrip().nanos()),
        receivers,
        worst(roster.proxies().stream().map(this::peer)),
        shown.stream()
            .map(window -> window.view(receivers, window.closedNanos > openAfterNanos))
            .toList());
  }

  private void trace(Entry entry, Feedback answer, boolean current) {
    long from = log.position(entry.lack().first());
    for (WindowTrace window : unsettled) {
      window.handleLosses(entry, answer.speaker(), from, closedEnd, current);
    }
  }

  /** Scores the windows that polls no longer reach. */
  private void settle(long nowNanos) {
    while (!unsettled.isEmpty()
        && (unsettled.size() > MAX_UNSETTLED
            || unsettled.element().closedNanos < nowNanos - 2 * timing.latencyNanos())) {
      picture.add(unsettled.remove(), roster.cohorts().stream().mapToInt(Cohort::receivers).sum());
    }
  }

  /** Returns those that report directly, and those whose losses a proxy has lately passed on. */
  private Stream<Peer> receivers() {
    Map<Long, Peer> proxied = new HashMap<>();
    for (WindowTrace window : shown) {
      window.rows.forEach(
          (id, row) -> {
            if (row.speaker != id) {
              Reception its = row.reception;
              proxied.put(
                  id,
                  new Peer(id, addresses.get(row.speaker), true, 1, its.loss(), its.residual()));
            }
          });
    }
    roster.receivers().forEach(child -> proxied.remove(child.speaker()));
    return Stream.concat(roster.receivers().stream().map(this::peer), proxied.values().stream());
  }

  private Peer peer(Roster.Child child) {
    long receivers = 0;
    double measured = 0;
    double loss = 0;
    double residual = 0;
    for (Cohort cohort : child.cohorts()) {
      receivers += cohort.receivers();
      measured += cohort.mean().measured() ? cohort.receivers() : 0;
      loss += cohort.receivers() * cohort.mean().loss();
      residual += cohort.receivers() * cohort.mean().residual();
    }
    measured = Math.max(1, measured);
    long id = child.speaker();
    return new Peer(id, addresses.get(id), false, receivers, loss / measured, residual / measured);
  }

  private static List<Peer> worst(Stream<Peer> peers) {
    return peers.collect(Comparators.greatest(SHOWN_PEERS, WORSE));
  }

  private @Nullable Double framesIntact(Climate climate) {
    Double ofThoseSent = picture.framesIntact(climate.meanResidual());
    // The mean only tends to 0, so what is left of an old drop is rounded away.
    return ofThoseSent == null ? null : ofThoseSent * (1 - Math.floor(droppedShare * 1000) / 1000);
  }
}
