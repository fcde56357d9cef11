package io.mendcast.discovery;

import com.google.common.io.Closer;
import com.google.common.net.InetAddresses;
import io.mendcast.text.Platform;
import io.mendcast.transport.endpoint.Interfaces;
import io.mendcast.transport.socket.Adapter;
import io.mendcast.transport.socket.NotReadyException;
import io.mendcast.transport.socket.SystemClock;
import io.mendcast.transport.socket.SystemErrors;
import java.io.Closeable;
import java.io.IOException;
import java.net.DatagramPacket;
import java.net.Inet4Address;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.NetworkInterface;
import java.net.StandardProtocolFamily;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.DatagramChannel;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import javax.jmdns.impl.DNSOutgoing;
import javax.jmdns.impl.DNSQuestion;
import javax.jmdns.impl.constants.DNSConstants;
import javax.jmdns.impl.constants.DNSRecordClass;
import javax.jmdns.impl.constants.DNSRecordType;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Asks the links of this host which streams they have. It uses only the messages of JmDNS, whose
 * own browser first claims a host name, asks late, and takes seconds to close.
 */
public final class Search implements Closeable {
  private static final Logger LOG = LoggerFactory.getLogger(Search.class);

  private static final List<InetSocketAddress> MDNS_GROUPS =
      List.of(
          new InetSocketAddress(InetAddresses.forString("224.0.0.251"), 5353),
          new InetSocketAddress(InetAddresses.forString("ff02::fb"), 5353));

  /** The first queries come close together, since the link may lose one or its answer. */
  private static final int QUICK_QUERIES = 3;

  private static final long QUICK_INTERVAL_NANOS = 60_000_000;

  /**
   * Wi-Fi may lose half of all queries or their answers. A query of another host counts as our own
   * (RFC 6762, section 7.3), so a room of waiting viewers asks little more often than one.
   */
  private static final long INTERVAL_NANOS = 250_000_000;

  private static final long LOOK_MILLIS = 20;

  /** A sender answers within 120 ms, so by now each has had three chances. */
  private static final long SETTLED_NANOS =
      (QUICK_QUERIES - 1) * QUICK_INTERVAL_NANOS + 120_000_000;

  private record Port(
      DatagramChannel socket, NetworkInterface nic, String name, InetSocketAddress group) {}

  private final Closer closer = Closer.create();
  private final Selector selector = closer.register(Selector.open());
  private final List<Port> ports = new ArrayList<>();
  private final List<NetworkInterface> links = new ArrayList<>();
  private final ByteBuffer buffer = ByteBuffer.allocate(DNSConstants.MAX_MSG_ABSOLUTE);
  private final Answers answers = new Answers();
  private final byte[] query = query();
  private final Map<Port, Long> askedNanos = new HashMap<>();
  private String obstacle;

  private Search(@Nullable String interfaceName) throws IOException {
    obstacle = interfaceName == null ? "no interface is up" : interfaceName + " is not up";
  }

  /**
   * Opens a search on the interface that is named, or else on all that carry multicast.
   *
   * @throws NotReadyException if there is none to search now
   */
  public static Search on(@Nullable String interfaceName) throws IOException {
    Search search = new Search(interfaceName);
    try {
      for (InetSocketAddress group : MDNS_GROUPS) {
        for (NetworkInterface nic : Interfaces.toSearch(interfaceName, group)) {
          search.join(nic, group);
        }
      }
      if (search.ports.isEmpty()) {
        throw new NotReadyException("cannot look for streams: " + search.obstacle);
      }
      return search;
    } catch (IOException | RuntimeException e) {
      search.close();
      throw e;
    }
  }

  /** Returns all streams that are heard of within a time. */
  public List<FoundStream> all(Duration time) throws IOException, InterruptedException {
    listen(time, stream -> false, stream -> false);
    return answers.streams();
  }

  /**
   * Returns the streams that answer to a name, or all for null, as soon as it is clear which those
   * are. It returns none if the time runs out.
   */
  public List<FoundStream> find(@Nullable String name, Duration time)
      throws IOException, InterruptedException {
    Predicate<FoundStream> exact = stream -> name != null && stream.name().is(name);
    Predicate<FoundStream> fitting = stream -> name == null || stream.name().answersTo(name);
    listen(time, exact, fitting);
    List<FoundStream> heard = answers.streams();
    return heard.stream().filter(heard.stream().anyMatch(exact) ? exact : fitting).toList();
  }

  /** Says that a name, or any stream for null, was not found, and why that may be. */
  public String explainNothing(@Nullable String name) {
    String links = ports.stream().map(Port::name).distinct().collect(Collectors.joining(", "));
    String what = name == null ? "no stream" : "no stream named \"" + StreamName.plain(name) + "\"";
    String lead = what + " is announced on " + links + "; ";
    if (!answers.streams().isEmpty()) {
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
    closer.close();
  }

  private void join(NetworkInterface nic, InetSocketAddress group) {
    try {
      DatagramChannel socket =
          closer.register(
              DatagramChannel.open(
                  group.getAddress() instanceof Inet4Address
                      ? StandardProtocolFamily.INET
                      : StandardProtocolFamily.INET6));
      socket.setOption(StandardSocketOptions.SO_REUSEADDR, true);
      socket.setOption(StandardSocketOptions.IP_MULTICAST_IF, nic);
      socket.setOption(StandardSocketOptions.IP_MULTICAST_TTL, 255); // RFC 6762, section 11.
      socket.bind(new InetSocketAddress(group.getPort())).configureBlocking(false);
      socket.join(group.getAddress(), nic);
      Port port = new Port(socket, nic, Adapter.nameOf(nic), group);
      socket.register(selector, SelectionKey.OP_READ, port);
      ports.add(port);
      links.add(nic);
    } catch (IOException | UnsupportedOperationException e) {
      obstacle = "UDP port 5353 on %s: %s".formatted(Adapter.nameOf(nic), SystemErrors.reason(e));
      LOG.debug("not searching {}", obstacle);
    }
  }

  /** Ends at the first stream that is final, or with one that is enough once all have answered. */
  private void listen(
      Duration time, Predicate<FoundStream> isFinal, Predicate<FoundStream> isEnough)
      throws IOException, InterruptedException {
    long startNanos = SystemClock.nowNanos();
    int queries = 0;
    for (long nanos = 0; nanos < time.toNanos(); nanos = SystemClock.nowNanos() - startNanos) {
      boolean quick = queries < QUICK_QUERIES && nanos >= queries * QUICK_INTERVAL_NANOS;
      queries += quick ? 1 : 0;
      for (Port port : ports) {
        long nowNanos = startNanos + nanos;
        if (quick || nowNanos - askedNanos.getOrDefault(port, nowNanos) >= INTERVAL_NANOS) {
          askedNanos.put(port, nowNanos);
          send(query, port);
        }
      }
      int ready = selector.select(key -> receive((Port) key.attachment()), LOOK_MILLIS);
      if (Thread.interrupted()) {
        throw new InterruptedException();
      }
      boolean settled = nanos >= SETTLED_NANOS && ready == 0;
      if (answers.streams().stream().anyMatch(settled ? isEnough : isFinal)) {
        return;
      }
    }
  }

  private static byte[] query() throws IOException {
    DNSOutgoing query = new DNSOutgoing(DNSConstants.FLAGS_QR_QUERY);
    query.addQuestion(
        DNSQuestion.newQuestion(
            Announcement.TYPE, DNSRecordType.TYPE_PTR, DNSRecordClass.CLASS_IN, false));
    return query.data();
  }

  private static void send(byte[] query, Port port) {
    try {
      port.socket.send(ByteBuffer.wrap(query), port.group);
    } catch (IOException e) {
      LOG.debug("cannot ask on {}: {}", port.name, SystemErrors.reason(e));
    }
  }

  private void receive(Port port) {
    try {
      if (port.socket.receive(buffer.clear()) instanceof InetSocketAddress from
          && !isFromAnotherLink(from.getAddress(), port.nic, links)) {
        if (from.getPort() == port.group.getPort()
            && Arrays.equals(query, 0, query.length, buffer.array(), 0, buffer.position())) {
          askedNanos.put(port, SystemClock.nowNanos());
        }
        answers.accept(new DatagramPacket(buffer.array(), buffer.position(), from), port.name);
      }
    } catch (IOException e) {
      LOG.debug("cannot listen on {}: {}", port.name, SystemErrors.reason(e));
    }
  }

  /**
   * A socket may hear a group on every interface that any socket has joined it on. An IPv4 host
   * outside the subnet still counts, unless it is in that of another link which is searched.
   */
  static boolean isFromAnotherLink(
      InetAddress from, NetworkInterface nic, List<NetworkInterface> searched) {
    if (!(from instanceof Inet6Address ipv6)) {
      return !Subnets.contain(nic, from)
          && searched.stream().anyMatch(other -> Subnets.contain(other, from));
    }
    return ipv6.getScopeId() == 0
        ? !Subnets.contain(nic, from)
        : ipv6.getScopeId() != nic.getIndex();
  }
}
