package io.mendcast.protocol.paths;

import static java.util.Objects.requireNonNullElse;

import io.mendcast.protocol.engine.Datagram;
import io.mendcast.protocol.engine.ReceivingEngine;
import io.mendcast.protocol.engine.Router;
import io.mendcast.protocol.message.Beacon;
import io.mendcast.protocol.message.Downstream;
import io.mendcast.protocol.message.Fallback;
import io.mendcast.protocol.message.Hello;
import io.mendcast.protocol.message.Message;
import io.mendcast.protocol.message.Presence;
import io.mendcast.protocol.wire.Wire;
import java.net.InetSocketAddress;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Shows a receiver one stream from one address, however many routes bring it. The first copy of a
 * datagram passes at once. Later ones are dropped unopened, so a sealed wire sees no replay.
 *
 * <p>Every receiver has one, since a sender alone may put two paths on one network.
 */
public final class Merger implements Router {
  /** Hellos that check a route have this bit in their token, which no feedback address has. */
  private static final int CHECK_TOKEN = 0x80;

  /**
   * Checks go along with other feedback, so they thin out with it in a large group. They are this
   * far apart at least, and closer while there is news or an answer is missing.
   */
  private static final long CHECK_NANOS = 2_000_000_000;

  private static final long URGENT_CHECK_NANOS = 200_000_000;

  /** The receiver behind a merger. */
  public interface Target extends ReceivingEngine {
    /** Returns the id that it has in its reports. */
    long id();

    /** Returns the address that the stream comes from, once one is heard. */
    @Nullable InetSocketAddress sender();

    /**
     * Hears that feedback takes another path now, and the least loss to expect. After a failure,
     * measuring that afresh would take seconds, in which the sender would plan too little repair.
     */
    void handlePathChange(double loss);
  }

  private final Target target;
  private final PeekingWire wire;
  private final int paths;
  private final boolean onePort;
  private final Routes routes;
  private final RecentDatagrams recent = new RecentDatagrams();
  private long latestNanos;
  private long checkNanos;
  private long urgentCheckNanos;
  private boolean hasChecked;
  private boolean toldOfDeadPath;

  /**
   * Makes a merger for a receiver that reads from the same wire.
   *
   * @param paths how many interfaces the receiver has joined the group on
   * @param onePort whether feedback and its answers use the stream's own port, as they must to pass
   *     the NAT or the tunnel that brings a stream by unicast
   */
  public Merger(Target target, PeekingWire wire, int paths, boolean onePort) {
    this.target = target;
    this.wire = wire;
    this.paths = paths;
    this.onePort = onePort;
    routes = new Routes(paths, target::handlePathChange);
  }

  @Override
  public void handleGroup(byte[] datagram, InetSocketAddress from, int path, long nowNanos) {
    latestNanos = nowNanos;
    Route route = routes.find(path, from);
    RecentDatagrams.Entry first =
        route != null && routes.size() == 1 ? null : recent.find(datagram);
    // What comes twice by one route is no copy. The engine and its wire judge that.
    if (first != null && (route == null || (first.routes & route.bit()) == 0)) {
      handleCopy(datagram, first, route != null ? route : routes.add(path, from, nowNanos));
      return;
    }
    Message message = wire.peek(datagram);
    if (message == null) {
      target.handleDatagram(datagram, from, nowNanos);
    } else {
      handleFirst(datagram, message, route != null ? route : routes.add(path, from, nowNanos));
    }
    wire.forget();
  }

  @Override
  public void handleUnicast(byte[] datagram, InetSocketAddress from, int path, long nowNanos) {
    // The engine decides which datagrams of a session may be opened.
    if (!hasChecked || Wire.sessionOf(datagram) != 0 || !answersCheck(wire.peek(datagram), from)) {
      target.handleReply(datagram, from, nowNanos);
    }
    wire.forget();
  }

  @Override
  public void send(Datagram datagram, Exit exit) {
    Route chosen = routes.chosen();
    if (chosen == null || !datagram.to().equals(chosen.sender)) {
      exit.send(datagram.bytes(), datagram.to(), SYSTEM_ROUTE);
      return;
    }
    // A network that only brings multicast may have its way back through another interface.
    int path = onePort || chosen.hasEverAnswered() ? wayBack(chosen) : SYSTEM_ROUTE;
    exit.send(datagram.bytes(), datagram.to(), path);
    if (latestNanos >= urgentCheckNanos) {
      urgentCheckNanos = latestNanos + URGENT_CHECK_NANOS;
      checkRoutes(chosen, exit);
    }
  }

  /** Tells how each path does. It is empty for a stream that has only one. */
  public List<PathHealth> health(long nowNanos) {
    return routes.health(nowNanos);
  }

  private void handleCopy(byte[] datagram, RecentDatagrams.Entry first, Route route) {
    if (first.hasBeacon) {
      Route fastest = routes.only(first.routes);
      if (fastest != null) {
        fastest.handleLag(0);
      }
      route.handleLag(latestNanos - first.arrivalNanos);
    }
    first.routes |= route.bit();
    route.handle(first, Wire.sessionOf(datagram), latestNanos);
    routes.handleHeard(route, false, latestNanos);
  }

  private void handleFirst(byte[] datagram, Message message, Route route) {
    RecentDatagrams.Entry entry = recent.add(datagram);
    entry.arrivalNanos = latestNanos;
    entry.routes = route.bit();
    entry.isPause = message instanceof Fallback.Pause;
    entry.hasBeacon = message instanceof Downstream;
    entry.isSource = message instanceof Downstream.Source;
    entry.countInLane = -1;
    if (message instanceof Downstream downstream) {
      Beacon.Stamp stamp = downstream.beacon().stamp();
      entry.countInLane = stamp == null ? -1 : stamp.countInLane();
      entry.nextSequence = downstream.beacon().nextSequence();
      discountLag(downstream, route.lagNanos());
    }
    route.handle(entry, message.session(), latestNanos);
    // No other route has missed a datagram of this one's lane.
    routes.handleHeard(route, entry.countInLane < 0, latestNanos);

    Route chosen = routes.chosen();
    InetSocketAddress from =
        chosen != null && routes.isFollowed(route) ? chosen.sender : route.sender;
    if (!onePort || isForAll(message)) {
      target.handleDatagram(datagram, from, latestNanos);
    } else if (!answersCheck(message, route.sender)) {
      target.handleReply(datagram, from, latestNanos);
    }
    if (entry.hasBeacon && !routes.isFollowed(route) && from.equals(target.sender())) {
      routes.follow(route, latestNanos);
    }
  }

  /**
   * Has a slower route's lag count as time that the sender held the datagram. Otherwise the failure
   * of the fastest one would look like a queue, and the sender would cut its rate.
   */
  private void discountLag(Downstream message, long lagNanos) {
    if (lagNanos > 0 && message.beacon().stamp() != null) {
      wire.replace(message.with(message.beacon().heldLonger((int) (lagNanos / 1000))));
    }
  }

  private int wayBack(Route route) {
    return paths > 1 || onePort ? route.path : SYSTEM_ROUTE;
  }

  private static boolean isForAll(Message message) {
    return message instanceof Downstream
        || message instanceof Beacon.Probe
        || message instanceof Fallback.Pause
        || (message instanceof Presence.Invite invite && invite.speaker() == Presence.Invite.ALL);
  }

  /** Greets the sender by each route, to learn which lead back, and to tell it how each does. */
  private void checkRoutes(Route chosen, Exit exit) {
    List<Route> followed = routes.followed();
    if (followed.isEmpty()) {
      return;
    }
    boolean hasDeadPath =
        health(latestNanos).stream().anyMatch(path -> path.state() == PathHealth.State.DEAD);
    if (latestNanos < checkNanos && !chosen.awaitsAnswer() && hasDeadPath == toldOfDeadPath) {
      return;
    }
    checkNanos = latestNanos + CHECK_NANOS;
    hasChecked = true;
    toldOfDeadPath = hasDeadPath;
    for (Route route : followed) {
      if (route.startCheck()) {
        Hello.PathNews news =
            new Hello.PathNews(
                route.loss() != null, requireNonNullElse(route.loss(), 0.0), hasDeadPath);
        Hello hello = Hello.byPath(target.id(), CHECK_TOKEN | route.slot, news);
        exit.send(wire.encode(hello), route.sender, wayBack(route));
      }
    }
  }

  /** A sender with several addresses may answer from any, so only the port must fit. */
  private boolean answersCheck(@Nullable Message message, InetSocketAddress from) {
    if (!(message instanceof Hello.Welcome welcome) || welcome.token() < CHECK_TOKEN) {
      return false;
    }
    Route route = routes.inSlot(welcome.token() - CHECK_TOKEN);
    if (route == null || route.sender.getPort() != from.getPort()) {
      return false;
    }
    route.handleAnswer();
    return true;
  }
}
