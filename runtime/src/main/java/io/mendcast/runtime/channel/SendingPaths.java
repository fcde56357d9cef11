package io.mendcast.runtime.channel;

import io.mendcast.discovery.Announcement;
import io.mendcast.discovery.Announcer;
import io.mendcast.protocol.engine.Router;
import io.mendcast.protocol.engine.SendingEngine;
import io.mendcast.protocol.paths.Duplicator;
import io.mendcast.protocol.paths.PathHealth;
import io.mendcast.protocol.paths.PeekingWire;
import io.mendcast.text.Listing;
import io.mendcast.transport.driver.InputFilter;
import io.mendcast.transport.driver.SenderDriver;
import io.mendcast.transport.endpoint.GroupPath;
import io.mendcast.transport.endpoint.GroupSettings;
import io.mendcast.transport.endpoint.GroupSockets;
import io.mendcast.transport.endpoint.Interfaces;
import io.mendcast.transport.socket.SystemClock;
import io.mendcast.transport.socket.UdpSocket;
import java.io.Closeable;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The interfaces that a sender's stream leaves by: the socket and the announcer of each. */
final class SendingPaths implements Closeable {
  private static final Logger LOG = LoggerFactory.getLogger(SendingPaths.class);

  private final GroupSettings group;
  private final GroupSockets sockets;
  private final Interfaces.Choice via;
  private final UdpSocket socket;

  /** Empty for a single interface, which {@link #socket} serves. */
  private final List<GroupPath> paths;

  private final List<Announcer> announcers = new ArrayList<>();
  private @Nullable Listing listing;
  private @Nullable Duplicator duplicator;
  private boolean closed;

  /** Takes the sender's port, and fails unless at least one interface can be used. */
  SendingPaths(GroupSettings group, GroupSockets sockets, @Nullable InetSocketAddress listen)
      throws IOException {
    this.group = group;
    this.sockets = sockets;
    via = sockets.via();
    socket = sockets.bindSender(listen);
    paths = sockets.watchPaths();
  }

  /** Returns the port that reports come to. */
  int port() {
    return socket.localAddress().getPort();
  }

  /** Announces the stream on each interface, as soon as that is up. */
  void announce(Announcement announcement) {
    if (group.isUnicast()) {
      LOG.info("\"{}\" is not announced, since it goes to one host", announcement.name());
    } else if (paths.isEmpty()) {
      announce(announcement, via);
    } else {
      paths.forEach(path -> path.whenUp(up -> announce(announcement, up)));
    }
  }

  synchronized void relist(Listing changed) {
    listing = changed;
    announcers.forEach(announcer -> announcer.relist(changed));
  }

  /** Starts an engine that reads from {@code wire} and sends datagrams of up to so many bytes. */
  SenderDriver start(
      SendingEngine engine, PeekingWire wire, int datagramBytes, InputFilter.Sink copy) {
    if (paths.isEmpty()) {
      return SenderDriver.start(engine, Router.direct(engine), socket, copy);
    }
    duplicator = new Duplicator(engine, wire, group.address(), paths.size());
    SenderDriver driver = SenderDriver.start(engine, duplicator, socket, copy);
    for (int index = 0; index < paths.size(); index++) {
      int path = index;
      paths
          .get(path)
          .whenUp(
              up -> {
                driver.addPath(path, sockets.bindSender(up, port()));
                sockets.expectMtu(up, datagramBytes);
              });
    }
    return driver;
  }

  /** Lists the paths, if there are several. Call it on the engine's thread. */
  List<PathStatus> status() {
    return duplicator == null
        ? List.of()
        : duplicator.health(SystemClock.nowNanos()).stream().map(this::status).toList();
  }

  @Override
  public synchronized void close() {
    closed = true;
    announcers.forEach(Announcer::close);
  }

  @Override
  public String toString() {
    return paths.isEmpty() ? via.toString() : String.join(" and ", group.pathNames());
  }

  private PathStatus status(PathHealth health) {
    GroupPath path = paths.get(health.path());
    return new PathStatus(path.name(), health, path.problem().orElse(null), false);
  }

  private synchronized void announce(Announcement announcement, Interfaces.Choice on) {
    if (!closed) {
      Announcement listed = listing == null ? announcement : announcement.withListing(listing);
      announcers.add(Announcer.start(listed.withSenderPort(port()), on.link()));
    }
  }
}
