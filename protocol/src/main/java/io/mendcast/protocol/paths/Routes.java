package io.mendcast.protocol.paths;

import static java.util.Objects.requireNonNullElse;

import io.mendcast.protocol.paths.PathHealth.State;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.DoubleConsumer;
import org.jspecify.annotations.Nullable;

/** The routes that a receiver hears, and its choice of the one that feedback goes back by. */
final class Routes {
  /** Four interfaces at each end of one network. The one heard least lately makes room. */
  static final int MAX_ROUTES = 16;

  /** A route is dead if others have been heard for this long without it: five heartbeats. */
  private static final long DEAD_NANOS = 1_000_000_000;

  /** A longer silence of all routes is the sender's or this host's, and tells nothing of one. */
  private static final long LONGEST_GAP_NANOS = 250_000_000;

  /**
   * Feedback leaves a route that has missed so many datagrams in a row, over this long beyond its
   * lag. Less lets repair go on sooner after a failure; more spares needless moves, each of which
   * costs the top-ups a round trip.
   */
  private static final int MISSED_DATAGRAMS = 3;

  private static final long MISSED_NANOS = 10_000_000;

  /**
   * Two access points take turns to hold multicast back. So each move doubles that time, up to the
   * first of these, until the second has passed without a move.
   */
  private static final long MAX_MISSED_NANOS = 320_000_000;

  private static final long CALM_NANOS = 5_000_000_000L;

  /** After a move, the routes are not compared for this long. */
  private static final long SETTLING_NANOS = 1_000_000_000;

  /** A route is worth a move if it loses this much less, or is this much faster and no worse. */
  private static final double CLEARLY_LESS_LOSS = 0.1;

  private static final long CLEARLY_FASTER_NANOS = 5_000_000;

  private static final long REVIEW_NANOS = 100_000_000;

  private final int paths;
  private final DoubleConsumer onMove;
  private final List<Route> all = new ArrayList<>();
  private @Nullable Route chosen;
  private long followedSinceNanos;
  private long heardNanos;
  private long movedNanos;
  private long patienceNanos = MISSED_NANOS;
  private long reviewNanos;
  private int missed;
  private long firstMissedNanos;

  /**
   * Starts with no route.
   *
   * @param paths the number of the receiver's interfaces
   * @param onMove hears of each move: with the next route's loss after a failure, or else with 0
   */
  Routes(int paths, DoubleConsumer onMove) {
    this.onMove = onMove;
    this.paths = paths;
  }

  int size() {
    return all.size();
  }

  /** Returns the route that feedback takes, once a sender is followed. */
  @Nullable Route chosen() {
    return chosen;
  }

  @Nullable Route find(int path, InetSocketAddress sender) {
    for (int index = 0; index < all.size(); index++) {
      Route route = all.get(index);
      if (route.path == path && route.sender.equals(sender)) {
        return route;
      }
    }
    return null;
  }

  @Nullable Route inSlot(int slot) {
    return all.stream().filter(route -> route.slot == slot).findFirst().orElse(null);
  }

  /** Returns the route in a bit set, if it holds just one. */
  @Nullable Route only(int bits) {
    for (int index = 0; index < all.size(); index++) {
      if (all.get(index).bit() == bits) {
        return all.get(index);
      }
    }
    return null;
  }

  Route add(int path, InetSocketAddress sender, long nowNanos) {
    if (all.size() == MAX_ROUTES) {
      all.remove(
          Collections.min(
              all,
              Comparator.comparing((Route route) -> route.equals(chosen))
                  .thenComparing(route -> isFollowed(route) && route.isPaired())
                  .thenComparing(Route::heardNanos)));
    }
    int taken = all.stream().mapToInt(Route::bit).sum();
    Route route = new Route(Integer.numberOfTrailingZeros(~taken), path, sender, nowNanos);
    all.add(route);
    return route;
  }

  /** Notes that the engine has turned to the sender of this route. */
  void follow(Route route, long nowNanos) {
    chosen = route;
    followedSinceNanos = nowNanos;
    missed = 0;
  }

  /** Tells whether a route comes from the sender that the engine follows. */
  boolean isFollowed(Route route) {
    return chosen != null && route.session() == chosen.session();
  }

  /** Notes a datagram, and moves the feedback if the chosen route has failed or is outdone. */
  void handleHeard(Route route, boolean first, long nowNanos) {
    long gapNanos = Math.min(nowNanos - heardNanos, LONGEST_GAP_NANOS);
    heardNanos = nowNanos;
    for (int index = 0; index < all.size(); index++) {
      all.get(index).missedNanos += gapNanos;
    }
    route.missedNanos = 0;
    Route current = chosen;
    if (current == null || all.size() == 1) {
      return;
    }
    if (route.equals(current)) {
      missed = 0;
    } else if (first && isFollowed(route)) {
      firstMissedNanos = missed++ == 0 ? nowNanos : firstMissedNanos;
      if (missed >= MISSED_DATAGRAMS
          && nowNanos - firstMissedNanos >= current.lagNanos() + patienceNanos) {
        moveTo(route, nowNanos);
        onMove.accept(requireNonNullElse(route.loss(), 0.0));
        return;
      }
    }
    if (nowNanos >= reviewNanos) {
      reviewNanos = nowNanos + REVIEW_NANOS;
      review(current, nowNanos);
    }
  }

  /** Returns the followed sender's routes, unless there is and should be only one. */
  List<Route> followed() {
    List<Route> routes =
        all.stream()
            .filter(route -> isFollowed(route) && (paths > 1 || route.isPaired()))
            .sorted(Comparator.comparingInt(route -> route.path))
            .toList();
    return paths > 1 || routes.size() > 1 ? routes : List.of();
  }

  /** Lists the same, and each interface that brings nothing. */
  List<PathHealth> health(long nowNanos) {
    List<Route> routes = followed();
    long latestNanos = routes.stream().mapToLong(Route::heardNanos).max().orElse(0);
    boolean flows = !routes.isEmpty() && nowNanos - latestNanos < DEAD_NANOS;
    List<PathHealth> health = new ArrayList<>();
    for (Route route : routes) {
      boolean dead =
          route.missedNanos >= DEAD_NANOS && latestNanos - route.heardNanos() >= DEAD_NANOS;
      State state = dead ? State.DEAD : flows ? State.WORKING : State.UNKNOWN;
      health.add(
          new PathHealth(
              route.path,
              state,
              route.loss(),
              route.sender,
              route.lagNanos(),
              route.equals(chosen),
              0));
    }
    State unheard =
        !routes.isEmpty() && latestNanos - followedSinceNanos >= DEAD_NANOS
            ? State.DEAD
            : State.UNKNOWN;
    for (int path = 0; paths > 1 && path < paths; path++) {
      int wanted = path;
      if (routes.stream().noneMatch(route -> route.path == wanted)) {
        health.add(new PathHealth(path, unheard, null, null, 0, false, 0));
      }
    }
    health.sort(Comparator.comparingInt(PathHealth::path));
    return health;
  }

  private void review(Route current, long nowNanos) {
    patienceNanos = nowNanos - movedNanos > CALM_NANOS ? MISSED_NANOS : patienceNanos;
    all.removeIf(route -> !route.equals(current) && isObsolete(route, nowNanos));
    for (Route route : all) {
      if (nowNanos - movedNanos >= SETTLING_NANOS
          && isFollowed(route)
          && nowNanos - route.heardNanos() < REVIEW_NANOS
          && isBetter(route, current)) {
        moveTo(route, nowNanos);
        onMove.accept(0);
      }
    }
  }

  /** A dead route is kept, to be warned of, unless the sender has only changed its address. */
  private boolean isObsolete(Route route, long nowNanos) {
    if (nowNanos - route.heardNanos() < DEAD_NANOS) {
      return false;
    }
    return !isFollowed(route)
        || !route.isPaired()
        || all.stream()
            .anyMatch(
                other ->
                    other.path == route.path
                        && isFollowed(other)
                        && other.firstHeardNanos > route.heardNanos());
  }

  private static boolean isBetter(Route route, Route current) {
    if (!route.leadsBack()) {
      return false;
    }
    double lessLoss =
        requireNonNullElse(current.loss(), 0.0) - requireNonNullElse(route.loss(), 0.0);
    return !current.leadsBack()
        || lessLoss > CLEARLY_LESS_LOSS
        || (current.lagNanos() - route.lagNanos() > CLEARLY_FASTER_NANOS
            && lessLoss > -CLEARLY_LESS_LOSS / 2);
  }

  private void moveTo(Route route, long nowNanos) {
    chosen = route;
    missed = 0;
    movedNanos = nowNanos;
    patienceNanos = Math.min(MAX_MISSED_NANOS, 2 * patienceNanos);
  }
}
