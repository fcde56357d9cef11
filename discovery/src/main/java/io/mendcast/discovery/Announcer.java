package io.mendcast.discovery;

import com.google.common.util.concurrent.Uninterruptibles;
import io.mendcast.transport.socket.Adapter;
import io.mendcast.transport.socket.Link;
import io.mendcast.transport.socket.RareWarning;
import java.io.Closeable;
import java.io.IOException;
import java.net.Inet4Address;
import java.net.InetAddress;
import java.net.NetworkInterface;
import java.time.Duration;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CountDownLatch;
import java.util.function.Supplier;
import javax.jmdns.ServiceInfo;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Announces a stream on its interface, and follows that interface's address. It has a thread of its
 * own, and the stream goes on whatever becomes of it.
 */
public final class Announcer implements Closeable {
  private static final Logger LOG = LoggerFactory.getLogger(Announcer.class);

  private static final Duration CHECK_INTERVAL = Duration.ofSeconds(2);

  /** JmDNS says goodbye at once, and then twice more over seconds, which no exit waits for. */
  private static final Duration GOODBYE = Duration.ofMillis(150);

  /** The channels of a process share one responder for each address. */
  private static final Map<InetAddress, Responder> RESPONDERS = new HashMap<>();

  static {
    // Other browsers list a sender that has crashed for this many seconds, and not for an hour.
    System.getProperties().putIfAbsent("net.dns.ttl", "120");
  }

  private record Registration(InetAddress address, Responder responder, ServiceInfo service) {}

  private final Announcement announcement;
  private final CountDownLatch closed = new CountDownLatch(1);
  private final RareWarning failure = new RareWarning(LOG);
  private final Thread thread = new Thread(this::run, "announcer");
  private Link link;
  private @Nullable Registration registration;

  private Announcer(Announcement announcement, Link link) {
    this.announcement = announcement;
    this.link = link;
  }

  public static Announcer start(Announcement announcement, Link link) {
    Announcer announcer = new Announcer(announcement, link);
    announcer.thread.setDaemon(true);
    announcer.thread.start();
    return announcer;
  }

  @Override
  public void close() {
    closed.countDown();
    Uninterruptibles.joinUninterruptibly(thread, GOODBYE);
  }

  private void run() {
    do {
      try {
        follow();
      } catch (IOException | IllegalStateException e) {
        failure.log(
            "cannot announce the stream on {}; receivers can still join with --group",
            Adapter.nameOf(link.nic()) + ": " + e.getMessage());
      }
    } while (!Uninterruptibles.awaitUninterruptibly(closed, CHECK_INTERVAL));
    withdraw();
  }

  private void follow() throws IOException {
    Optional.ofNullable(link.replacement())
        .flatMap(Supplier::get)
        .ifPresent(moved -> link = Link.on(moved));
    InetAddress address = address();
    if (registration != null
        && (!registration.address.equals(address) || !isAlive(registration.responder))) {
      withdraw();
    }
    if (registration == null && address != null) {
      registration = register(address);
      LOG.info("announcing \"{}\" on {}", announcement.name(), Adapter.nameOf(link.nic()));
    }
  }

  /** Returns the address to answer from, IPv4 if there is one, or null while the link is down. */
  private @Nullable InetAddress address() throws IOException {
    NetworkInterface nic = Adapter.find(link.nic().getName(), Adapter.nameOf(link.nic()));
    if (nic == null || !nic.isUp()) {
      return null;
    }
    return nic.inetAddresses()
        .min(
            Comparator.comparing((InetAddress each) -> !(each instanceof Inet4Address))
                .thenComparing(each -> !each.equals(link.address()))
                .thenComparing(InetAddress::isLinkLocalAddress))
        .orElse(null);
  }

  private Registration register(InetAddress address) throws IOException {
    ServiceInfo service =
        ServiceInfo.create(
            Announcement.TYPE,
            announcement.instance(),
            announcement.group().getPort(),
            /* weight= */ 0,
            /* priority= */ 0,
            announcement.entries());
    synchronized (RESPONDERS) {
      Responder responder = RESPONDERS.get(address);
      if (responder == null || !isAlive(responder)) {
        responder = new Responder(address);
        RESPONDERS.put(address, responder);
      }
      responder.registerService(service);
      return new Registration(address, responder, service);
    }
  }

  private void withdraw() {
    Registration old = registration;
    registration = null;
    if (old == null) {
      return;
    }
    old.responder.unregisterService(old.service);
    boolean unused;
    synchronized (RESPONDERS) {
      unused = old.responder.getServices().isEmpty();
      if (unused) {
        RESPONDERS.remove(old.address, old.responder);
      }
    }
    if (unused) {
      old.responder.close();
    }
  }

  /** JmDNS closes itself when it cannot send. */
  private static boolean isAlive(Responder responder) {
    return !(responder.isCanceling()
        || responder.isCanceled()
        || responder.isClosing()
        || responder.isClosed());
  }
}
