package io.mendcast.protocol.paths;

import io.mendcast.protocol.engine.Datagram;
import io.mendcast.protocol.engine.Engine;
import io.mendcast.protocol.engine.Router;
import io.mendcast.protocol.message.Message;
import io.mendcast.protocol.peers.Roster;
import java.net.InetSocketAddress;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Sends what a sender has for the group on each of its paths, byte for byte the same, except that a
 * datagram of a lane takes only the path of that number. What is for one receiver leaves by the
 * path on which that receiver was last heard.
 */
public final class Duplicator implements Router {
  private final Engine sender;
  private final PeekingWire wire;
  private final InetSocketAddress group;
  private final int paths;
  private final PathAudience audience;

  /** Whoever was heard least lately makes room, and is then reached by the system's route. */
  private final Map<InetSocketAddress, Integer> pathOfPeer = new LinkedHashMap<>();

  /** Makes one for a sender that reads from the same wire. */
  public Duplicator(Engine sender, PeekingWire wire, InetSocketAddress group, int paths) {
    this.sender = sender;
    this.wire = wire;
    this.group = group;
    this.paths = paths;
    audience = new PathAudience(paths);
  }

  @Override
  public void handleUnicast(byte[] datagram, InetSocketAddress from, int path, long nowNanos) {
    Message message = wire.peek(datagram);
    if (message != null) {
      pathOfPeer.remove(from);
      pathOfPeer.put(from, path);
      if (pathOfPeer.size() > Roster.MAX_CHILDREN) {
        pathOfPeer.remove(pathOfPeer.keySet().iterator().next());
      }
      audience.handle(message, path, nowNanos);
    }
    sender.handleDatagram(datagram, from, nowNanos);
    wire.forget();
  }

  @Override
  public void send(Datagram datagram, Exit exit) {
    InetSocketAddress to = datagram.to();
    if (!to.equals(group)) {
      exit.send(datagram.bytes(), to, pathOfPeer.getOrDefault(to, SYSTEM_ROUTE));
      return;
    }
    if (datagram.lane() != Datagram.NO_LANE) {
      audience.expectLanes();
    }
    for (int path = 0; path < paths; path++) {
      if (datagram.lane() == Datagram.NO_LANE || datagram.lane() == path) {
        exit.send(datagram.bytes(), to, path);
      }
    }
  }

  /** Tells how each path does, as far as receivers have said. */
  public List<PathHealth> health(long nowNanos) {
    return audience.health(nowNanos);
  }
}
