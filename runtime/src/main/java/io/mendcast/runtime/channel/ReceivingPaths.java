package io.mendcast.runtime.channel;

import io.mendcast.protocol.paths.Merger;
import io.mendcast.protocol.paths.PathHealth;
import io.mendcast.protocol.paths.PeekingWire;
import io.mendcast.receiver.Receiver;
import io.mendcast.transport.driver.PlayoutSink;
import io.mendcast.transport.driver.ReceiverDriver;
import io.mendcast.transport.endpoint.GroupPath;
import io.mendcast.transport.endpoint.GroupSettings;
import io.mendcast.transport.endpoint.GroupSockets;
import io.mendcast.transport.endpoint.Interfaces;
import io.mendcast.transport.socket.Adapter;
import io.mendcast.transport.socket.Addresses;
import io.mendcast.transport.socket.SystemClock;
import io.mendcast.transport.socket.UdpSocket;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The sockets that a receiver hears its stream on, on one interface or several, or by unicast. */
final class ReceivingPaths {
  private final GroupSettings group;
  private final GroupSockets sockets;
  private final UdpSocket reports;

  /** Empty unless it joins on several interfaces. One unicast port hears them all anyway. */
  private final List<GroupPath> paths;

  /** The one socket, if there are no {@link #paths}. */
  private final @Nullable UdpSocket stream;

  /** The one interface that a multicast group is joined on. */
  private final Interfaces.@Nullable Choice via;

  private @Nullable Merger merger;

  /** Joins the group, unless it has several paths. Those are joined at the start. */
  ReceivingPaths(GroupSettings group, GroupSockets sockets, Runnable awaitWarmUp)
      throws IOException {
    this.group = group;
    this.sockets = sockets;
    paths = group.isUnicast() ? List.of() : sockets.watchPaths();
    via = group.isUnicast() || !paths.isEmpty() ? null : sockets.via();
    reports = sockets.bindReports();
    // Before the join, or datagrams would wait in the socket and seem late to the playout clock.
    awaitWarmUp.run();
    stream = paths.isEmpty() ? sockets.join() : null;
  }

  /** Starts a receiver that reads from {@code wire}. */
  ReceiverDriver start(Receiver receiver, PeekingWire wire, PlayoutSink sink, boolean stopAtEnd) {
    merger = new Merger(receiver, wire, Math.max(1, paths.size()), group.isUnicast());
    ReceiverDriver driver = ReceiverDriver.start(receiver, merger, reports, sink, stopAtEnd);
    if (stream != null) {
      if (group.isUnicast()) {
        driver.answerBy(0, stream);
      }
      driver.addGroup(0, stream);
    }
    for (int index = 0; index < paths.size(); index++) {
      int path = index;
      paths.get(path).whenUp(up -> driver.addPath(path, sockets.bindReports(up)));
      paths.get(path).whenUp(up -> driver.addGroup(path, sockets.join(up)));
    }
    return driver;
  }

  /** Returns the port that it hears, which the system chose if the group's was 0. */
  int port() {
    return (stream != null ? stream.localAddress() : group.address()).getPort();
  }

  /** Says what it has done to hear the stream. */
  String joined() {
    if (group.isUnicast()) {
      return "listening on " + source() + " for a stream by unicast";
    }
    return "joined " + (via != null ? Addresses.format(group.address()) + " on " + via : source());
  }

  /** Returns what to call the stream's origin in messages. */
  String source() {
    if (stream != null && group.isUnicast()) {
      return Addresses.format(stream.localAddress());
    }
    String address = Addresses.format(group.address());
    if (via == null) {
      return address + " on " + String.join(" and ", group.pathNames());
    }
    return via.link().replacement() != null ? address : address + " on " + interfaceName();
  }

  /** Lists the paths, if there are several. Call it on the engine's thread. */
  List<PathStatus> status() {
    List<PathHealth> all = merger == null ? List.of() : merger.health(SystemClock.nowNanos());
    List<PathStatus> status = new ArrayList<>();
    for (PathHealth health : all) {
      List<PathHealth> alike = all.stream().filter(each -> each.path() == health.path()).toList();
      String number = alike.size() > 1 ? "/" + (alike.indexOf(health) + 1) : "";
      GroupPath path = paths.isEmpty() ? null : paths.get(health.path());
      status.add(
          path == null
              ? new PathStatus(interfaceName() + number, health, null, false)
              : new PathStatus(
                  path.name() + number,
                  health,
                  path.problem().orElse(null),
                  health.state() == PathHealth.State.DEAD && path.filtersByReversePath()));
    }
    return status;
  }

  private String interfaceName() {
    return via != null ? Adapter.nameOf(via.nic()) : "unicast";
  }
}
