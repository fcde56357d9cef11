package io.mendcast.discovery;

import com.google.common.util.concurrent.Uninterruptibles;
import io.mendcast.text.Listing;
import io.mendcast.transport.dns.DnsMessage;
import io.mendcast.transport.socket.Adapter;
import io.mendcast.transport.socket.Link;
import io.mendcast.transport.socket.RareWarning;
import io.mendcast.transport.socket.SystemClock;
import java.io.Closeable;
import java.io.IOException;
import java.net.Inet4Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.NetworkInterface;
import java.net.SocketException;
import java.nio.channels.Selector;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.CountDownLatch;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Runs a {@link Responder} on a stream's interface, and follows that interface's address. It has a
 * thread of its own, and the stream goes on whatever becomes of it.
 */
public final class Announcer implements Closeable {
  private static final Logger LOG = LoggerFactory.getLogger(Announcer.class);

  private static final Duration CHECK_INTERVAL = Duration.ofSeconds(2);

  private final CountDownLatch closed = new CountDownLatch(1);
  private final RareWarning failure = new RareWarning(LOG);
  private final RareWarning clash = new RareWarning(LOG);
  private final Thread thread = new Thread(this::run, "announcer");
  private volatile @Nullable Selector selector;
  private volatile Announcement announcement;
  private Link link;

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

  /** Changes how the stream is listed. Its viewers keep it. */
  public synchronized void relist(Listing listing) {
    announcement = announcement.withListing(listing);
    Optional.ofNullable(selector).ifPresent(Selector::wakeup);
  }

  /** Says goodbye on the link. */
  @Override
  public void close() {
    closed.countDown();
    Optional.ofNullable(selector).ifPresent(Selector::wakeup);
    Uninterruptibles.joinUninterruptibly(thread, CHECK_INTERVAL);
  }

  private void run() {
    do {
      try {
        for (Place place = locate(); place != null && closed.getCount() > 0; place = locate()) {
          serve(place);
        }
      } catch (IOException e) {
        failure.log(
            "cannot announce the stream on {}; receivers can still join with --group",
            Adapter.nameOf(link.nic()) + ": " + e.getMessage());
      }
    } while (!Uninterruptibles.awaitUninterruptibly(closed, CHECK_INTERVAL));
  }

  private record Place(NetworkInterface nic, int index, InetAddress address) {}

  /** Returns where to answer from, by IPv4 if it can, or null while the link is down. */
  private @Nullable Place locate() throws IOException {
    Optional.ofNullable(link.replacement())
        .flatMap(Supplier::get)
        .ifPresent(moved -> link = Link.on(moved));
    NetworkInterface nic = Adapter.find(link.nic().getName(), Adapter.nameOf(link.nic()));
    if (nic == null || !nic.isUp()) {
      return null;
    }
    return nic.inetAddresses()
        .min(
            Comparator.comparing((InetAddress each) -> !(each instanceof Inet4Address))
                .thenComparing(each -> !each.equals(link.address()))
                .thenComparing(InetAddress::isLinkLocalAddress))
        .map(address -> new Place(nic, nic.getIndex(), address))
        .orElse(null);
  }

  /** Returns when it is closed, or the interface has changed. */
  private void serve(Place place) throws IOException {
    InetSocketAddress group =
        place.address instanceof Inet4Address ? MdnsSocket.IPV4 : MdnsSocket.IPV6;
    try (Selector waiting = Selector.open();
        MdnsSocket socket = MdnsSocket.open(place.nic, group, MdnsSocket.PORT)) {
      selector = waiting;
      boolean said = false;
      long checkNanos = SystemClock.nowNanos();
      Responder responder = new Responder(announcement, place.address, new Random(), checkNanos);
      socket.register(
          waiting,
          () ->
              socket.receive(
                  List.of(), (message, from) -> handle(message, from, responder, socket)));
      while (closed.getCount() > 0) {
        long nowNanos = SystemClock.nowNanos();
        responder.say(announcement, nowNanos);
        Optional<DnsMessage> due = responder.poll(nowNanos);
        if (due.isPresent()) {
          // A failure is told to the user, and the probing then starts again.
          socket.channel().send(due.get().write(), group);
          if (!said) {
            said = true;
            LOG.info("announcing \"{}\" on {}", announcement.name(), Adapter.nameOf(place.nic));
          }
        }
        if (nowNanos >= checkNanos) {
          if (!place.equals(locate())) {
            return;
          }
          checkNanos = nowNanos + CHECK_INTERVAL.toNanos();
        }
        long waitNanos = Math.max(0, Math.min(responder.wakeNanos(), checkNanos) - nowNanos);
        waiting.select(
            key -> ((Runnable) key.attachment()).run(), waitNanos / Timing.MILLISECOND + 1);
      }
      responder.goodbye().ifPresent(socket::multicast);
    }
  }

  private void handle(
      DnsMessage message, InetSocketAddress from, Responder responder, MdnsSocket socket) {
    if (from.getPort() == MdnsSocket.PORT) {
      List<Announcement> others = responder.othersIn(message);
      if (others.contains(announcement) && isOfThisHost(from.getAddress())) {
        return; // This sender's announcer on another of its paths, which shares the network.
      }
      responder.handle(message, SystemClock.nowNanos());
      for (Announcement other : others) {
        announcement.clashWith(other, from.getAddress()).ifPresent(words -> clash.log("{}", words));
      }
    } else {
      responder
          .handleOneShot(message, SystemClock.nowNanos())
          .filter(reply -> MdnsSocket.isOn(socket.nic(), from.getAddress()))
          .ifPresent(reply -> socket.send(reply, from));
    }
  }

  private static boolean isOfThisHost(InetAddress address) {
    try {
      return NetworkInterface.getByInetAddress(address) != null;
    } catch (SocketException unknown) {
      return false;
    }
  }
}
