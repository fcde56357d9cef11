package io.mendcast.sender.view;

import com.google.common.collect.Comparators;
import io.mendcast.protocol.message.Cohort;
import io.mendcast.protocol.message.Reception;
import io.mendcast.protocol.peers.Roster;
import io.mendcast.sender.damage.DamageRecord;
import io.mendcast.sender.damage.WindowLosses;
import io.mendcast.sender.path.PathView;
import io.mendcast.sender.schedule.Conditions;
import io.mendcast.sender.schedule.LossEstimate;
import io.mendcast.sender.schedule.Timing;
import io.mendcast.sender.settings.SenderSettings;
import io.mendcast.sender.view.SenderView.Peer;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Makes a {@link SenderView} from what the sender knows. Looking changes nothing. */
public final class ViewBuilder {
  private static final int SHOWN_PEERS = 24;

  private static final Comparator<Peer> WORSE =
      Comparator.comparingDouble(Peer::residualLoss)
          .thenComparingDouble(Peer::loss)
          .thenComparingLong(Peer::id);

  private final Timing timing;
  private final Conditions conditions;
  private final Roster roster;
  private final DamageRecord damage;

  /** By speaker, least recently used first. */
  private final Map<Long, InetSocketAddress> addresses = new LinkedHashMap<>(16, 0.75f, true);

  public ViewBuilder(Timing timing, Conditions conditions, Roster roster, DamageRecord damage) {
    this.timing = timing;
    this.conditions = conditions;
    this.roster = roster;
    this.damage = damage;
  }

  /** Notes where a receiver or a proxy was heard from. */
  public void handleSpeaker(long speaker, InetSocketAddress from) {
    addresses.put(speaker, from);
    if (addresses.size() > Roster.MAX_CHILDREN) {
      addresses.remove(addresses.keySet().iterator().next());
    }
  }

  /** {@code droppedShare} is the share of frames that the sender has lately left out itself. */
  public SenderView view(
      SenderSettings settings, PathView path, double droppedShare, long nowNanos) {
    LossEstimate loss = LossEstimate.of(roster.cohorts());
    List<WindowLosses> windows = damage.recentWindows();
    List<Peer> receivers = worst(receivers(windows));
    long openAfterNanos = nowNanos - timing.repairableNanos();
    // Without rounds, polls ask for no losses.
    Double ofThoseSent =
        conditions.expectsRounds() || conditions.expectsResends()
            ? IntactEstimate.of(damage.settledWindows(), loss.meanResidual())
            : null;
    return new SenderView(
        settings,
        path,
        ofThoseSent == null ? null : ofThoseSent * (1 - droppedShare),
        conditions.caution() < 1,
        loss.typical(),
        Duration.ofNanos(timing.roundTripNanos()),
        receivers,
        worst(roster.proxies().stream().map(this::peer)),
        windows.stream()
            .map(window -> WindowGrid.of(window, receivers, window.closedNanos() > openAfterNanos))
            .toList());
  }

  /**
   * Returns those that report directly, and those whose losses have lately come in a summary or a
   * request.
   */
  private Stream<Peer> receivers(List<WindowLosses> windows) {
    Map<Long, Peer> others = new HashMap<>();
    for (WindowLosses window : windows) {
      window
          .receivers()
          .forEach(
              (id, row) -> {
                Reception its = row.reception();
                InetSocketAddress speaker = addresses.get(row.speaker());
                others.put(
                    id, new Peer(id, speaker, row.speaker() != id, 1, its.loss(), its.residual()));
              });
    }
    roster.receivers().forEach(child -> others.remove(child.speaker()));
    return Stream.concat(roster.receivers().stream().map(this::peer), others.values().stream());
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
}
