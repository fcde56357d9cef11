package io.mendcast.discovery;

import static java.util.Objects.requireNonNull;

import io.mendcast.text.Platform;
import io.mendcast.transport.endpoint.Interfaces;
import io.mendcast.transport.endpoint.PathList;
import io.mendcast.transport.socket.Adapter;
import io.mendcast.transport.socket.NotReadyException;
import io.mendcast.transport.socket.SystemClock;
import java.io.Closeable;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.NetworkInterface;
import java.nio.channels.Selector;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Runs a {@link Querier} on each link of this host, as links come and go. Its queries back off for
 * as long as it is open, so one who waits keeps the same search. It works on the caller's thread.
 */
public final class Search implements Closeable {
  public static final int MAX_STREAMS = Querier.MAX_STREAMS;

  private static final Logger LOG = LoggerFactory.getLogger(Search.class);

  private static final long LOOK_MILLIS = 50;
  private static final long CHECK_INTERVAL_NANOS = 2 * Timing.SECOND;

  /** Senders answer within 120 ms of each other, and the link takes its time. */
  private static final long SETTLE_NANOS = 150 * Timing.MILLISECOND;

  /** An interface is equal to another only while its addresses are the same. */
  private record Place(NetworkInterface nic, int index, InetSocketAddress group) {}

  private record Port(String name, MdnsSocket shared, MdnsSocket oneShot, Querier querier) {
    void close() {
      shared.close();
      oneShot.close();
    }
  }

  private final Selector selector = Selector.open();
  private final Map<Place, Port> ports = new LinkedHashMap<>();
  private final @Nullable String interfaceName;
  private List<NetworkInterface> links = List.of();
  private long checkNanos;

  private Search(@Nullable String interfaceName) throws IOException {
    this.interfaceName = interfaceName;
  }

  /**
   * Opens a search on the interfaces that are named, as in {@code a,b}, or else on all that carry
   * multicast. It and each way to listen fail with a {@link NotReadyException} when there is none
   * to search.
   */
  public static Search on(@Nullable String interfaceName) throws IOException {
    Search search = new Search(interfaceName);
    try {
      search.followLinks();
      return search;
    } catch (IOException | RuntimeException e) {
      search.close();
      throw e;
    }
  }

  /** Listens for a time, and returns all streams that are known then, by their names. */
  public List<FoundStream> all(Duration time) throws IOException, InterruptedException {
    long endNanos = SystemClock.nowNanos() + time.toNanos();
    while (SystemClock.nowNanos() < endNanos) {
      listen(/* keepFresh= */ true);
    }
    return streams(any -> true);
  }

  /**
   * Returns the streams that answer to a name, or all for null, as soon as it is clear which those
   * are. It returns none if the time runs out.
   */
  public List<FoundStream> find(@Nullable String name, Duration time)
      throws IOException, InterruptedException {
    long endNanos = SystemClock.nowNanos() + time.toNanos();
    List<FoundStream> fitting = List.of();
    while (SystemClock.nowNanos() < endNanos) {
      listen(/* keepFresh= */ false);
      boolean hadNone = fitting.isEmpty();
      fitting = streams(each -> name == null || each.name().answersTo(name));
      List<FoundStream> exact =
          fitting.stream().filter(each -> name != null && each.name().is(name)).toList();
      if (!exact.isEmpty()) {
        return exact;
      }
      if (hadNone && !fitting.isEmpty()) {
        endNanos = SystemClock.nowNanos() + SETTLE_NANOS;
      }
    }
    return fitting;
  }

  /** Says that a name, or any stream for null, was not found, and why that may be. */
  public String explainNothing(@Nullable String name) {
    String names =
        ports.values().stream().map(Port::name).distinct().collect(Collectors.joining(", "));
    String what = name == null ? "no stream" : "no stream named \"" + StreamName.plain(name) + "\"";
    String lead = what + " is announced on " + names + "; ";
    if (!streams(any -> true).isEmpty()) {
      return lead + "mendcast list shows those that are";
    }
    return lead
        + "check that the sender runs with --name, that it is on this subnet, since announcements"
        + " cross no router, and that no firewall or client isolation on the Wi-Fi blocks multicast"
        + " DNS (UDP port 5353); "
        + Platform.current().howToAllowMulticast().map(step -> step + "; ").orElse("")
        + "receive --group needs no announcement";
  }

  @Override
  public void close() throws IOException {
    ports.values().forEach(Port::close);
    selector.close();
  }

  /** One that is heard on several links keeps the first. */
  private List<FoundStream> streams(Predicate<FoundStream> wanted) {
    Set<Announcement> seen = new HashSet<>();
    return ports.values().stream()
        .flatMap(port -> port.querier.streams())
        .filter(each -> wanted.test(each) && seen.add(each.announcement().identity()))
        .limit(MAX_STREAMS)
        .sorted(Comparator.comparing(each -> each.name().toString(), String.CASE_INSENSITIVE_ORDER))
        .toList();
  }

  /** Sends what is due, waits for a moment, and takes all that has come by then. */
  private void listen(boolean keepFresh) throws IOException, InterruptedException {
    if (SystemClock.nowNanos() >= checkNanos) {
      followLinks();
    }
    for (Port port : ports.values()) {
      port.querier.poll(SystemClock.nowNanos(), keepFresh).ifPresent(port.shared::multicast);
    }
    long endNanos = SystemClock.nowNanos() + LOOK_MILLIS * Timing.MILLISECOND;
    int ready = selector.select(key -> ((Runnable) key.attachment()).run(), LOOK_MILLIS);
    while (ready > 0 && SystemClock.nowNanos() < endNanos) {
      ready = selector.selectNow(key -> ((Runnable) key.attachment()).run());
    }
    if (Thread.interrupted()) {
      throw new InterruptedException();
    }
  }

  private void followLinks() throws IOException {
    List<Place> places = new ArrayList<>();
    for (InetSocketAddress group : List.of(MdnsSocket.IPV4, MdnsSocket.IPV6)) {
      for (NetworkInterface nic : Interfaces.toSearch(interfaceName, group)) {
        places.add(new Place(nic, nic.getIndex(), group));
      }
    }
    for (Place gone : ports.keySet().stream().filter(each -> !places.contains(each)).toList()) {
      Optional.ofNullable(ports.remove(gone)).ifPresent(Port::close);
    }
    String obstacle = interfaceName == null ? "no interface is up" : interfaceName + " is not up";
    for (Place place : places.stream().filter(each -> !ports.containsKey(each)).toList()) {
      try {
        join(place);
      } catch (IOException e) {
        obstacle = Adapter.nameOf(place.nic) + ": " + e.getMessage();
        LOG.debug("not searching {}", obstacle);
      }
    }
    if (ports.isEmpty()) {
      throw new NotReadyException("cannot look for streams: " + obstacle);
    }
    links = ports.keySet().stream().map(Place::nic).toList();
    checkNanos = SystemClock.nowNanos() + CHECK_INTERVAL_NANOS;
  }

  private void join(Place place) throws IOException {
    String name = Adapter.nameOf(place.nic);
    // With several paths, a stream is joined on all of them, wherever it is heard first.
    Querier querier =
        new Querier(
            PathList.namesSeveral(interfaceName) ? requireNonNull(interfaceName) : name,
            new Random(),
            SystemClock.nowNanos());
    List<MdnsSocket> sockets = new ArrayList<>();
    try {
      for (int port : List.of(MdnsSocket.PORT, 0)) {
        MdnsSocket socket = MdnsSocket.open(place.nic, place.group, port);
        sockets.add(socket);
        socket.register(selector, () -> receive(socket, querier));
      }
      ports.put(place, new Port(name, sockets.get(0), sockets.get(1), querier));
      sockets.get(1).multicast(Querier.ONE_SHOT);
    } catch (IOException e) {
      sockets.forEach(MdnsSocket::close);
      throw e;
    }
  }

  private void receive(MdnsSocket socket, Querier querier) {
    socket.receive(
        links,
        (message, from) -> {
          if (from.getPort() == MdnsSocket.PORT) {
            querier.handle(message, from.getAddress(), SystemClock.nowNanos());
          }
        });
  }
}
