package io.mendcast.transport.socket;

import io.mendcast.transport.upkeep.RejoinTimer;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.net.InetAddress;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Looks after the sockets of a {@link NetworkThread}: follows their interfaces, renews their
 * memberships, and fits their buffers to the traffic. Java learns of interfaces only by asking,
 * which can be slow, so this has a thread of its own.
 */
final class SocketMonitor {
  private static final Logger LOG = LoggerFactory.getLogger(SocketMonitor.class);

  /** Shorter gets a socket working sooner once its interface is back; longer saves idle work. */
  private static final long PERIOD_MILLIS = 250;

  /** Sockets that have fallen back to an interface move on without those that were put there. */
  private record Watched(String name, Class<?> ipVersion, boolean fallback) {}

  private record Member(UdpSocket socket, RejoinTimer timer, Runnable rejoin) {}

  private final List<Member> members = new CopyOnWriteArrayList<>();
  private final List<Runnable> tasks = new CopyOnWriteArrayList<>();
  private final List<UdpSocket> sockets = new CopyOnWriteArrayList<>();
  private final Map<Watched, LinkWatch> links = new ConcurrentHashMap<>();
  private final RareWarning failed = new RareWarning(LOG);
  private final ScheduledExecutorService thread =
      Executors.newSingleThreadScheduledExecutor(new DefaultThreadFactory("socket-monitor", true));
  private final Future<?> rounds;
  private long lastNanos = SystemClock.nowNanos();
  private boolean closed;

  SocketMonitor() {
    rounds =
        thread.scheduleWithFixedDelay(
            this::round, PERIOD_MILLIS, PERIOD_MILLIS, TimeUnit.MILLISECONDS);
  }

  UdpSocket add(UdpSocket socket) {
    sockets.add(socket);
    return socket;
  }

  /** Has a socket attached again when its interface changes. {@code kind} gives the IP version. */
  void watch(Link link, InetAddress kind, LinkWatch.Reattach reattach) {
    watchOf(link, kind).add(reattach);
  }

  void rejoinWhenSilent(UdpSocket socket, Runnable rejoin) {
    members.add(new Member(socket, new RejoinTimer(), rejoin));
  }

  void eachRound(Runnable task) {
    tasks.add(task);
  }

  void expectMtu(Link link, InetAddress kind, int bytes) {
    LinkWatch watch = links.get(key(link, kind));
    // A socket that is bound to a loopback address stays, whatever its link says.
    (watch != null ? watch : watchOf(link.staying(), kind)).expectMtu(bytes);
  }

  synchronized void warnOfLinks() {
    links.values().forEach(LinkWatch::warnOfState);
  }

  long linkFaults() {
    return links.values().stream().mapToLong(LinkWatch::faults).sum();
  }

  long datagramsDropped() {
    return sockets.stream().mapToLong(UdpSocket::datagramsDropped).sum();
  }

  Optional<String> linkProblem() {
    return links.values().stream().flatMap(each -> each.problem().stream()).findFirst();
  }

  Optional<String> linkProblem(Link link, InetAddress kind) {
    return Optional.ofNullable(links.get(key(link, kind))).flatMap(LinkWatch::problem);
  }

  /** No socket is touched once this returns. */
  synchronized void close() {
    closed = true;
    rounds.cancel(false);
    thread.shutdown();
  }

  private LinkWatch watchOf(Link link, InetAddress kind) {
    return links.computeIfAbsent(key(link, kind), first -> new LinkWatch(link, kind));
  }

  private static Watched key(Link link, InetAddress kind) {
    return new Watched(link.nic().getName(), kind.getClass(), link.replacement() != null);
  }

  private synchronized void round() {
    if (closed) {
      return;
    }
    long nowNanos = SystemClock.nowNanos();
    double seconds = (nowNanos - lastNanos) / 1e9;
    lastNanos = nowNanos;
    try {
      links.values().forEach(LinkWatch::check);
      tasks.forEach(Runnable::run);
      sockets.forEach(socket -> socket.fitBuffer(seconds));
      for (Member member : members) {
        if (member.timer.isDue(member.socket.datagramsHeard(), seconds)) {
          member.rejoin.run();
        }
      }
    } catch (RuntimeException e) {
      // The executor would end the rounds for good, and say nothing.
      failed.log("cannot look after the sockets: {}; trying again", e.toString());
    }
  }
}
