package io.mendcast.sender.unicast;

import io.mendcast.protocol.message.Cohort;
import io.mendcast.protocol.peers.Roster;
import io.mendcast.sender.settings.SenderSettings;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The receivers that have lately asked for top-ups, and which of them are served alone. */
final class Clients {
  /** Bounds the state and the requests. Among more, each one's share would be of little use. */
  static final int MAX = 64;

  /** One that has not asked for this long gives up its place. */
  private static final long IDLE_NANOS = 10_000_000_000L;

  /**
   * Parity is sized for the worst receiver, so most of it would be for one whose loss is this far
   * above the median. Receivers on like links do not differ so much by chance.
   */
  private static final double OUTLIER_LOSS = 0.10;

  /** It stays an outlier down to here, so as not to flap. */
  private static final double STILL_OUTLIER_LOSS = 0.07;

  /** A receiver that has proved its address. */
  static final class Client {
    final LostResends lostResends = new LostResends();
    long id;
    double loss;
    boolean alone;

    /** Whether it has been denied a packet since its last offer. */
    boolean isShort;

    /** When it may be served again, and when it is due a fresh offer. */
    long nextServiceNanos;

    long nextOfferNanos;

    /** Those of its last offer. */
    Terms terms = Terms.REFUSED;

    /** The position after the packets that it was last served. */
    long servedEnd;

    private long heardNanos;
    private boolean outlier;
  }

  private final Roster roster;
  private final Map<InetSocketAddress, Client> byAddress = new HashMap<>();

  Clients(Roster roster) {
    this.roster = roster;
  }

  /** Returns the client at an address, or null if it is new and there is no room. */
  @Nullable Client admit(InetSocketAddress address, long nowNanos) {
    Client client = byAddress.get(address);
    if (client == null) {
      forgetIdle(nowNanos);
      if (byAddress.size() == MAX) {
        return null;
      }
      client = new Client();
      byAddress.put(address, client);
    }
    client.heardNanos = nowNanos;
    return client;
  }

  /**
   * Decides whether a client is served alone. An outlier is, if its part of the unicast budget
   * covers its loss, or is at least what the group's whole budget could give it.
   */
  void classify(Client client, SenderSettings settings, long nowNanos) {
    forgetIdle(nowNanos);
    double excess = client.loss - medianLoss();
    client.outlier = excess > (client.outlier ? STILL_OUTLIER_LOSS : OUTLIER_LOSS);
    long outliers = byAddress.values().stream().filter(each -> each.outlier).count();
    client.alone =
        client.outlier
            && settings.unicastBudget() / (double) outliers
                >= Math.min(client.loss, settings.repairBudget());
  }

  /** Takes each client that is served alone out of the cohort that is nearest in loss. */
  List<Cohort> withoutThoseAlone(List<Cohort> cohorts) {
    List<Cohort> rest = new ArrayList<>(cohorts);
    byAddress.values().stream()
        .filter(client -> client.alone)
        .mapToDouble(client -> client.loss)
        .sorted()
        .forEach(loss -> removeOne(rest, loss));
    return rest;
  }

  void review() {
    byAddress.values().forEach(client -> client.lostResends.review());
  }

  int size() {
    return byAddress.size();
  }

  double worstLoss() {
    return byAddress.values().stream().mapToDouble(client -> client.loss).max().orElse(0);
  }

  void forget(long receiver) {
    byAddress.values().removeIf(client -> client.id == receiver);
  }

  void forgetIdle(long nowNanos) {
    byAddress.values().removeIf(client -> nowNanos - client.heardNanos > IDLE_NANOS);
  }

  /** One whose reports have not come yet is in no cohort, and must not displace a good receiver. */
  private static void removeOne(List<Cohort> cohorts, double loss) {
    IntStream.range(0, cohorts.size())
        .filter(i -> cohorts.get(i).mean().loss() > loss / 2)
        .boxed()
        .min(Comparator.comparingDouble(i -> Math.abs(cohorts.get(i).mean().loss() - loss)))
        .ifPresent(
            nearest -> {
              Cohort cohort = cohorts.remove((int) nearest);
              if (cohort.receivers() > 1) {
                cohorts.add(nearest, new Cohort(cohort.receivers() - 1, cohort.mean()));
              }
            });
  }

  /** Returns 1 while nobody has measured a loss, so that nobody is an outlier. */
  private double medianLoss() {
    List<Cohort> measured =
        roster.cohorts().stream().filter(cohort -> cohort.mean().measured()).toList();
    long above = measured.stream().mapToLong(Cohort::receivers).sum();
    long below = 0;
    for (Cohort cohort : measured) {
      below += cohort.receivers();
      above -= cohort.receivers();
      if (below >= above) {
        return cohort.mean().loss();
      }
    }
    return 1;
  }
}
