package io.mendcast.simulator.study;

import io.mendcast.selection.Scheme;
import io.mendcast.sender.settings.SenderSettings;
import io.mendcast.simulator.NetworkConditions;
import java.time.Duration;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * The sender and the network of an experiment, but for what a study varies.
 *
 * @param fanout the children of each proxy, or 0 for no proxies
 * @param network makes the network that has the given losses
 * @param sender starts the sender's settings; the scheme, budget and latency are then set
 */
public record Delivery(
    LossMix loss,
    int fanout,
    Function<NetworkConditions.Loss, NetworkConditions> network,
    Supplier<SenderSettings.Builder> sender) {
  NetworkConditions network(SweepPoint setting) {
    return network.apply(loss.at(setting));
  }

  SenderSettings.Builder sender(Contender contender, SweepPoint setting) {
    Scheme scheme = contender.scheme();
    return sender
        .get()
        .scheme(scheme == null ? Scheme.NONE : scheme)
        .repairBudget(setting.get(SweepPoint.BUDGET))
        .latency(Duration.ofMillis((long) setting.get(SweepPoint.LATENCY)));
  }
}
