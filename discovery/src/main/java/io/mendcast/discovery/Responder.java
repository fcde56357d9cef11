package io.mendcast.discovery;

import io.mendcast.transport.socket.SystemClock;
import java.io.IOException;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.NetworkInterface;
import java.util.Timer;
import javax.jmdns.impl.DNSIncoming;
import javax.jmdns.impl.DNSOutgoing;
import javax.jmdns.impl.DNSRecord;
import javax.jmdns.impl.JmDNSImpl;
import org.jspecify.annotations.Nullable;

/**
 * JmDNS on one address, held to answering for our own services on that link. By itself it keeps
 * every record that it hears, queues an answer to every query, and answers hosts anywhere.
 */
final class Responder extends JmDNSImpl {
  /** Records of other hosts only help to choose a free name, which probing does too. */
  static final int MAX_RECORDS = 256;

  /** Answers are multicast, so a crowd that asks at once needs only a few. */
  private static final int MAX_QUERIES_A_SECOND = 100;

  /** The wait after the last probe (RFC 6762, section 8.1), and between the two announcements. */
  private static final long ANNOUNCE_MILLIS = 250;

  private static final Timer ANNOUNCING = new Timer("announcing", /* isDaemon= */ true);

  // JmDNS starts its thread before a subclass is initialised, so these must do without that.
  private long second;
  private int queries;
  private int records;
  private volatile @Nullable Thread startingProber;

  Responder(InetAddress address) throws IOException {
    super(named(address), "mendcast-" + address.getHostAddress().replaceAll("%.*|\\W", "-"));
  }

  /**
   * JmDNS probes every 250 ms, as RFC 6762 says, only once its host is announced, and before that
   * every second. So it is told that it is announced, which gets a new stream found 2 s sooner.
   */
  @Override
  public void startProber() {
    startingProber = Thread.currentThread();
    try {
      super.startProber();
    } finally {
      startingProber = null;
    }
  }

  /**
   * JmDNS announces after 1 s and 2 s, and answers no query until then. Viewers would wait that
   * long, and on a lossy link longer.
   */
  @Override
  public void startAnnouncer() {
    ANNOUNCING.schedule(
        new javax.jmdns.impl.tasks.state.Announcer(this), ANNOUNCE_MILLIS, ANNOUNCE_MILLIS);
  }

  @Override
  public boolean isAnnounced() {
    return Thread.currentThread().equals(startingProber) || super.isAnnounced();
  }

  /** JmDNS calls this for each record that it has added to its cache. */
  @Override
  public void updateRecord(long now, DNSRecord record, Operation operation) {
    if (++records >= MAX_RECORDS) {
      records = 0;
      getCache().clear();
    }
  }

  @Override
  public boolean registerServiceType(String type) {
    return Announcement.TYPE.equals(type) && super.registerServiceType(type);
  }

  @Override
  public void startResponder(DNSIncoming query, InetAddress address, int port) {
    long now = SystemClock.nowNanos() / 1_000_000_000;
    queries = now == second ? queries + 1 : 1;
    second = now;
    if (queries <= MAX_QUERIES_A_SECOND) {
      super.startResponder(query, address, port);
    } else {
      respondToQuery(query); // Despite its name, this only makes JmDNS forget the query.
    }
  }

  @Override
  public void send(DNSOutgoing message) throws IOException {
    InetSocketAddress to = message.getDestination();
    if (to == null || to.getAddress().isMulticastAddress() || isOnLink(to.getAddress())) {
      super.send(message);
    }
  }

  /** JmDNS would look the address's name up, and wait for seconds where no DNS server answers. */
  private static InetAddress named(InetAddress address) throws IOException {
    return address instanceof Inet6Address ipv6 && ipv6.getScopeId() != 0
        ? Inet6Address.getByAddress("mendcast", ipv6.getAddress(), ipv6.getScopeId())
        : InetAddress.getByAddress("mendcast", address.getAddress());
  }

  private boolean isOnLink(InetAddress host) {
    NetworkInterface nic = getLocalHost().getInterface();
    return nic != null && Subnets.contain(nic, host);
  }
}
