package io.mendcast.transport.endpoint;

import io.mendcast.text.Failure;
import io.mendcast.transport.socket.NetworkThread;
import io.mendcast.transport.socket.NotReadyException;
import java.io.IOException;
import java.net.Inet4Address;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One of a group's several interfaces. The stream does not wait for it, so it may be down or
 * missing at first. Its sockets are opened when it comes, and look after themselves from then on.
 */
public final class GroupPath {
  private static final Logger LOG = LoggerFactory.getLogger(GroupPath.class);

  private static final int STRICT_FILTER = 1;

  /** Opens something on the path. If it fails, it leaves nothing open and is tried again. */
  public interface Opener {
    void open(Interfaces.Choice via) throws IOException;
  }

  private final NetworkThread network;
  private final InetSocketAddress group;
  private final String name;
  private final Queue<Opener> waiting = new ArrayDeque<>();
  private volatile Interfaces.@Nullable Choice via;
  private volatile @Nullable String obstacle;

  GroupPath(NetworkThread network, InetSocketAddress group, String name) {
    this.network = network;
    this.group = group;
    this.name = name;
    network.eachRound(this::openWaiting);
  }

  /**
   * Returns those of the named interfaces that can be used now.
   *
   * @throws NotReadyException if there is none, but one may yet come up
   */
  static List<Interfaces.Choice> usable(List<String> names, InetSocketAddress group)
      throws IOException {
    List<Interfaces.Choice> usable = new ArrayList<>();
    List<String> awaited = new ArrayList<>();
    Failure unknown = null;
    for (String name : names) {
      try {
        usable.add(select(name, group));
      } catch (NotReadyException e) {
        awaited.add(String.valueOf(e.getMessage()));
      } catch (Failure e) {
        unknown = unknown != null ? unknown : e;
      }
    }
    if (usable.isEmpty() && awaited.isEmpty() && unknown != null) {
      throw unknown;
    }
    if (usable.isEmpty()) {
      throw new NotReadyException(String.join(", and ", awaited));
    }
    return usable;
  }

  /** Returns the interface as the user has named it. */
  public String name() {
    return name;
  }

  /** Runs an opener now, or else on another thread as soon as the interface is up. */
  public synchronized void whenUp(Opener opener) {
    waiting.add(opener);
    openWaiting();
  }

  /** Says why the interface cannot be used, while that is so. Any thread may ask. */
  public Optional<String> problem() {
    Interfaces.Choice opened = via;
    return Optional.ofNullable(obstacle)
        .or(
            () ->
                opened == null
                    ? Optional.empty()
                    : network.linkProblem(opened.link(), group.getAddress()));
  }

  /**
   * Tells whether Linux drops what comes in here from a host to which the route leads through
   * another interface, as it does for all but one of several on a network.
   */
  public boolean filtersByReversePath() {
    Interfaces.Choice opened = via;
    return opened != null
        && group.getAddress() instanceof Inet4Address
        && Math.max(reversePathFilter("all"), reversePathFilter(opened.nic().getName()))
            == STRICT_FILTER;
  }

  private synchronized void openWaiting() {
    try {
      while (!waiting.isEmpty()) {
        Interfaces.Choice found = select(name, group);
        waiting.element().open(found);
        waiting.remove();
        via = found;
      }
      if (obstacle != null) {
        obstacle = null;
        LOG.info("{} is up, and is used from now on", name);
      }
    } catch (IOException | Failure e) {
      if (obstacle == null) {
        LOG.warn("going on without {} until it can be used: {}", name, e.getMessage());
      }
      obstacle = String.valueOf(e.getMessage());
    }
  }

  private static Interfaces.Choice select(String name, InetSocketAddress group) throws IOException {
    return Interfaces.byName(name).select(group, "--interface");
  }

  private static int reversePathFilter(String scope) {
    try {
      Path setting = Path.of("/proc/sys/net/ipv4/conf", scope, "rp_filter");
      return Integer.parseInt(Files.readAllLines(setting).get(0).strip());
    } catch (IOException notLinux) {
      return 0;
    }
  }
}
