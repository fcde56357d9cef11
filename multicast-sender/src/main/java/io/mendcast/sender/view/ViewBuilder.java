package io.mendcast.sender.view;

import com.google.common.collect.Comparators;
import io.mendcast.protocol.message.Reception;
import io.mendcast.protocol.peers.Attendance;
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
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Makes a {@link SenderView} from what the sender knows. Looking changes nothing. */
public final class ViewBuilder {
  private static final int SHOWN_PEERS = 24;

  /** With this share of packets left out, about one frame in a thousand is damaged. */
  private static final double NOTICEABLE_LOSS = 1e-4;

  private static final Comparator<Peer> WORSE =
      Comparator.comparingDouble(Peer::residualLoss)
          .thenComparingDouble(Peer::loss)
          .thenComparingLong(Peer::id);

  private final Timing timing;
  private final Conditions conditions;
  private final Audience audience;
  private final Roster roster;
  private final Attendance attendance;
  private final DamageRecord damage;
  private final BudgetAdviser adviser;

  /** By speaker, least recently used first. */
  private final Map<Long, InetSocketAddress> addresses = new LinkedHashMap<>(16, 0.75f, true);

  public ViewBuilder(
      Timing timing,
      Conditions conditions,
      Audience audience,
      DamageRecord damage,
      Supplier<SenderStats> stats) {
    this.timing = timing;
    this.conditions = conditions;
    this.audience = audience;
    roster = audience.roster();
    attendance = audience.attendance();
    this.damage = damage;
    adviser = new BudgetAdviser(conditions, roster, damage, stats);
  }

  public Audience audience() {
    return audience;
  }

  /** Forgets a receiver or a proxy that has stopped. */
  public void forget(long speaker) {
    addresses.remove(speaker);
    damage.forget(speaker);
  }

  /** Keeps the advice up to date, whether or not anybody looks. */
  public void reviewIfDue(long nowNanos) {
    adviser.reviewIfDue(nowNanos);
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
    LossEstimate loss = LossEstimate.of(roster.heardCohorts());
    List<WindowLosses> windows = damage.recentWindows();
    List<Peer> receivers = worst(receivers(windows, nowNanos));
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
        worst(heard(true, nowNanos)),
        windows.stream()
            .map(window -> WindowGrid.of(window, receivers, window.closedNanos() > openAfterNanos))
            .toList(),
        attendance.gone().stream()
            .map(member -> Audience.peer(member, nowNanos))
            .collect(Comparators.least(SHOWN_PEERS, Comparator.comparing(Peer::silence))),
        adviser.advice(
            settings.repairBudget(),
            Stream.concat(receivers(windows, nowNanos), heard(true, nowNanos))),
        hasFewRounds(receivers));
  }

  /** A round fails a receiver if it loses the poll or the parity. */
  private boolean hasFewRounds(List<Peer> receivers) {
    double loss =
        receivers.stream()
            .mapToDouble(Peer::loss)
            .filter(each -> each <= BudgetNeed.HOPELESS_LOSS)
            .max()
            .orElse(0);
    int rounds = timing.roundsThatFit();
    return rounds < 2 || loss * Math.pow(1 - (1 - loss) * (1 - loss), rounds) > NOTICEABLE_LOSS;
  }

  /** Returns how many receivers have fallen silent without a goodbye. */
  public long receiversGone() {
    return attendance.gone().stream().filter(member -> !member.isProxy()).count();
  }

  /**
   * Returns those that report directly or are relayed, and those whose losses have lately come in a
   * summary or a request.
   */
  private Stream<Peer> receivers(List<WindowLosses> windows, long nowNanos) {
    Map<Long, Peer> others = new HashMap<>();
    for (WindowLosses window : windows) {
      window.receivers().forEach((id, row) -> others.put(id, peer(id, row)));
    }
    attendance.heard().forEach(member -> others.remove(member.id()));
    others.keySet().removeIf(id -> attendance.isGone(id) || attendance.hasLeft(id));
    return Stream.concat(heard(false, nowNanos), others.values().stream());
  }

  private Stream<Peer> heard(boolean proxies, long nowNanos) {
    return attendance.heard().stream()
        .filter(member -> member.isProxy() == proxies)
        .map(member -> Audience.peer(member, nowNanos));
  }

  private Peer peer(long id, WindowLosses.Row row) {
    Reception its = row.reception();
    InetSocketAddress speaker = addresses.get(row.speaker());
    return new Peer(
        id, speaker, row.speaker() != id, 1, its.loss(), its.residual(), null, Duration.ZERO);
  }

  private static List<Peer> worst(Stream<Peer> peers) {
    return peers.collect(Comparators.greatest(SHOWN_PEERS, WORSE));
  }
}
