package io.mendcast.benchmarks;

import io.mendcast.benchmarks.lab.Audience;
import io.mendcast.selection.Scheme;
import io.mendcast.selection.loss.LossModel;
import io.mendcast.sender.settings.SenderSettings;
import io.mendcast.simulator.AccessPoint;
import io.mendcast.simulator.Clip;
import io.mendcast.simulator.NetworkConditions;
import io.mendcast.simulator.NetworkConditions.Loss;
import io.mendcast.simulator.Result;
import io.mendcast.simulator.Scenario;
import io.mendcast.simulator.Simulation;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.UnaryOperator;

/**
 * One setting of the {@link Grid}, and the lists of them.
 *
 * @param stated what the user tells the sender, but for the scheme
 */
record GridCell(
    String name,
    Clip clip,
    int receivers,
    NetworkConditions network,
    UnaryOperator<SenderSettings.Builder> stated) {
  private static final LossModel INDEPENDENT = new LossModel(0.05, 1);
  private static final LossModel BURSTY = new LossModel(0.05, 4);
  private static final List<AccessPoint> ACCESS_POINTS =
      List.of(
          new AccessPoint(1, 6e6, false),
          AccessPoint.USUAL,
          new AccessPoint(3, 6e6, false),
          new AccessPoint(2, 24e6, false),
          new AccessPoint(2, 1e6, false),
          new AccessPoint(2, 6e6, true));

  Result run(Scheme scheme, long seed) {
    SenderSettings settings =
        stated.apply(SenderSettings.builder(Scenario.GROUP)).scheme(scheme).build();
    return Simulation.run(
        new Scenario(clip, settings, receivers, network, 0, false), seed, share -> {});
  }

  /** An ample wire, and a stated budget from too little to plenty. */
  static List<GridCell> budgets(String clipName, Clip clip, int receivers) {
    List<GridCell> cells = new ArrayList<>();
    for (double loss : new double[] {0.01, 0.05, 0.2}) {
      for (double burst : new double[] {1, 4}) {
        for (double budgetPerLoss : new double[] {0.6, 1.3, 2.5}) {
          double budget = loss * budgetPerLoss;
          String name =
              "budget %.1f%%, %s, %d receivers, loss %.0f%%, burst %.0f"
                  .formatted(100 * budget, clipName, receivers, 100 * loss, burst);
          NetworkConditions lan = NetworkConditions.lan(Loss.of(new LossModel(loss, burst)));
          cells.add(
              new GridCell(name, clip, receivers, lan, sender -> sender.repairBudget(budget)));
        }
      }
    }
    return cells;
  }

  /** Narrow links, jitter and access points, with no budget stated. */
  static List<GridCell> paths(Clip clip) {
    List<GridCell> cells = new ArrayList<>();
    for (boolean even : new boolean[] {true, false}) {
      Clip paced = even ? clip.evenlyPaced() : clip;
      String pacing = even ? "even" : "uneven";
      GridCell slow = wire(pacing, paced, 8, INDEPENDENT, 1000);
      GridCell bursty = wire(pacing, paced, 16, BURSTY, 1000);
      GridCell quick = wire(pacing, paced, 8, INDEPENDENT, 200);
      for (boolean told : new boolean[] {true, false}) {
        cells.addAll(List.of(slow.capped(5, told), slow.capped(8, told), bursty.capped(8, told)));
        cells.addAll(
            List.of(
                quick.capped(8, told), quick.compact().capped(8, told), quick.capped(25, told)));
      }
      cells.addAll(List.of(quick.jittered(10), quick.jittered(40), bursty.jittered(100)));
      cells.add(slow.capped(8, true).jittered(40));
    }
    for (AccessPoint point : ACCESS_POINTS) {
      cells.add(stations(clip, point, "the room", Audience.ROOM.losses()).at(1000));
      cells.add(stations(clip, point, "8 at 5%", Collections.nCopies(8, INDEPENDENT)).at(300));
    }
    return cells;
  }

  private static GridCell wire(
      String pacing, Clip clip, int receivers, LossModel loss, int millis) {
    String name = "%s, %d %s".formatted(pacing, receivers, loss.burst() > 1 ? "bursty" : "at 5%");
    return new GridCell(
            name, clip, receivers, NetworkConditions.lan(Loss.of(loss)), sender -> sender)
        .at(millis);
  }

  private static GridCell stations(
      Clip clip, AccessPoint point, String who, List<LossModel> losses) {
    String rate =
        point.multicastBlocked() ? "dropped" : "%.0f Mbit/s".formatted(point.basicRate() / 1e6);
    Loss loss = (receiver, seed) -> Loss.of(losses.get(receiver)).channel(receiver, seed);
    return new GridCell(
        "access point, DTIM %d, %s, %s".formatted(point.dtim(), rate, who),
        clip,
        losses.size(),
        NetworkConditions.lan(loss).behind(point),
        sender -> sender.named(true));
  }

  /** States a latency, unless it is the default. */
  private GridCell at(int millis) {
    Duration latency = Duration.ofMillis(millis);
    return with(
        name + ", " + millis + " ms",
        network,
        sender ->
            latency.equals(SenderSettings.DEFAULT_LATENCY) ? sender : sender.latency(latency));
  }

  private GridCell compact() {
    return with(name + ", compact", network, sender -> sender.compact(true));
  }

  /** As beside the peers: so much faster than plain UDP, with a queue of half the latency. */
  private GridCell capped(int percent, boolean told) {
    double rate = clip.plainRate() * (1 + percent / 100.0);
    Duration latency = stated.apply(SenderSettings.builder(Scenario.GROUP)).build().latency();
    return with(
        "cap +%d%%, %s, %s".formatted(percent, told ? "told" : "not told", name),
        network.withLink(rate, latency.dividedBy(2)),
        sender -> told ? sender.linkRate(rate) : sender);
  }

  private GridCell jittered(int millis) {
    NetworkConditions jittery =
        new NetworkConditions(
            network.loss(),
            network.delay(),
            Duration.ofMillis(millis),
            0,
            0,
            network.bottleneck(),
            null);
    return with("jitter %d ms, %s".formatted(millis, name), jittery, sender -> sender);
  }

  private GridCell with(
      String newName, NetworkConditions newNetwork, UnaryOperator<SenderSettings.Builder> more) {
    return new GridCell(
        newName, clip, receivers, newNetwork, sender -> more.apply(stated.apply(sender)));
  }
}
