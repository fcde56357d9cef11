package io.mendcast.proxy;

import io.mendcast.protocol.engine.Datagram;
import io.mendcast.protocol.engine.Engine;
import io.mendcast.protocol.message.Cohort;
import io.mendcast.protocol.message.Feedback;
import io.mendcast.protocol.message.Hello;
import io.mendcast.protocol.message.Hello.Welcome;
import io.mendcast.protocol.message.KeyFrameRequest;
import io.mendcast.protocol.message.LinkReport;
import io.mendcast.protocol.message.Message;
import io.mendcast.protocol.message.Presence;
import io.mendcast.protocol.message.Report;
import io.mendcast.protocol.message.Summary;
import io.mendcast.protocol.peers.Attendance;
import io.mendcast.protocol.peers.Member;
import io.mendcast.protocol.peers.Roster;
import io.mendcast.protocol.peers.Upstreams;
import io.mendcast.protocol.wire.Rejection;
import io.mendcast.protocol.wire.Wire;
import java.net.InetSocketAddress;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The proxy engine: it merges its children's answers to each poll, and sends one summary up. */
public final class Proxy implements Engine {
  private static final Logger LOG = LoggerFactory.getLogger(Proxy.class);

  /** A restart overlaps two sessions. Past this, the one with the fewest children gives way. */
  private static final int MAX_SESSIONS = 4;

  private final Wire wire;
  private final long id;
  private final Upstreams upstreams;
  private final Map<Integer, PollAnswers> sessions = new HashMap<>();
  private final Queue<Datagram> datagrams = new ArrayDeque<>();
  private final KeyFrameRelay keyFrames = new KeyFrameRelay();
  private final LinkReportMerge linkReports = new LinkReportMerge();
  private final Attendance attendance;
  private final PresenceRelay presence;
  private boolean stopping;
  private @Nullable InetSocketAddress announced;
  private boolean loopAnnounced;
  private long reports;
  private long summariesReceived;
  private long summariesSent;
  private long duplicates;
  private long loops;
  private long rejected;
  private long refused;

  /**
   * @param upstream the proxies or the sender to report to, best first; it is asked anew each time
   * @param seed must differ between proxies: their ids come from it
   */
  public Proxy(Supplier<List<InetSocketAddress>> upstream, Wire wire, long seed) {
    this.wire = wire;
    id = new SplittableRandom(seed).nextLong();
    upstreams = new Upstreams(upstream, id, true, this::send);
    attendance = new Attendance(this::send, this::handleChange);
    presence = new PresenceRelay(id, attendance);
  }

  @Override
  public void handleDatagram(byte[] datagram, InetSocketAddress from, long nowNanos) {
    try {
      Message message = wire.decode(datagram);
      if (message instanceof Feedback answer) {
        handleAnswer(answer, from, nowNanos);
      } else if (message instanceof KeyFrameRequest request) {
        keyFrames.handle(request);
      } else if (message instanceof LinkReport report) {
        linkReports.handle(report, nowNanos);
      } else if (message instanceof Hello hello) {
        handleHello(hello, from, nowNanos);
      } else if (message instanceof Welcome welcome) {
        handleWelcome(welcome, from, nowNanos);
      } else if (message instanceof Presence.CheckIn checkIn) {
        attendance.handleCheckIn(checkIn, from, nowNanos);
      } else if (message instanceof Presence.Relay relay) {
        attendance.handleRelay(relay, from, nowNanos);
      } else if (!(message instanceof Presence.Invite invite && presence.handleInvite(invite))) {
        rejected++;
      }
      if (message instanceof Presence || message instanceof Hello) {
        relayPresence(nowNanos);
      }
    } catch (Rejection rejection) {
      rejected += rejection.isJunk() ? 1 : 0;
    }
  }

  @Override
  public void handleWake(long nowNanos) {
    upstreams.handleWake(nowNanos);
    announceUpstream();
    InetSocketAddress to = upstreams.isConnected() ? upstreams.current() : null;
    KeyFrameRequest request = keyFrames.poll(nowNanos);
    if (request != null && to != null) {
      send(request, to);
    }
    LinkReport merged = linkReports.poll(nowNanos);
    if (merged != null && to != null) {
      send(merged, to);
    }
    relayPresence(nowNanos);
    for (Iterator<PollAnswers> each = sessions.values().iterator(); each.hasNext(); ) {
      PollAnswers gathering = each.next();
      if (nowNanos < gathering.nextWakeNanos()) {
        continue;
      }
      Summary summary = gathering.summarise(id, nowNanos);
      if (gathering.children().size() == 0) {
        each.remove();
      }
      if (to != null) {
        send(summary, to);
        summariesSent++;
      }
    }
  }

  @Override
  public void handleStop() {
    if (!stopping && upstreams.isConnected()) {
      upstreams.sayGoodbye();
    }
    stopping = true;
  }

  @Override
  public @Nullable Datagram pollDatagram() {
    return datagrams.poll();
  }

  @Override
  public long nextWakeNanos() {
    long nextNanos = Math.min(upstreams.nextWakeNanos(), keyFrames.nextWakeNanos());
    nextNanos = Math.min(nextNanos, linkReports.nextWakeNanos());
    for (PollAnswers gathering : sessions.values()) {
      nextNanos = Math.min(nextNanos, gathering.nextWakeNanos());
    }
    return nextNanos;
  }

  /** A proxy serves one stream after another, so it never finishes. */
  @Override
  public boolean isFinished() {
    return false;
  }

  /** Returns whether an upstream address reaches a sender. */
  public boolean isConnected() {
    return upstreams.isConnected();
  }

  /** Returns the totals so far, and the size of its largest session. */
  public ProxyStats stats() {
    long children = 0;
    long receivers = 0;
    for (PollAnswers gathering : sessions.values()) {
      children = Math.max(children, gathering.children().size());
      receivers =
          Math.max(
              receivers,
              gathering.children().heardCohorts().stream().mapToLong(Cohort::receivers).sum());
    }
    return new ProxyStats(
        upstreams.isConnected(),
        children,
        receivers,
        reports,
        summariesReceived,
        summariesSent,
        duplicates,
        loops,
        rejected,
        refused);
  }

  private void relayPresence(long nowNanos) {
    InetSocketAddress to = upstreams.isConnected() ? upstreams.current() : null;
    for (Presence.Relay relay : presence.poll(nowNanos)) {
      if (to != null) {
        send(relay, to);
      }
    }
  }

  private void handleChange(Member member, Presence.State state) {
    presence.hurry();
    if (state == Presence.State.LEFT) {
      sessions.values().forEach(gathering -> gathering.leave(member.id()));
    }
  }

  private void refuse(String why) {
    if (refused++ == 0) {
      LOG.warn("{}, so some reports are dropped and their losses not repaired; add a proxy", why);
    }
  }

  private void handleAnswer(Feedback answer, InetSocketAddress from, long nowNanos) {
    if (attendance.hasLeft(answer.speaker())) {
      duplicates++;
      return;
    }
    attendance.handleAnswer(answer, from, nowNanos);
    PollAnswers gathering = sessions.get(answer.session());
    if (gathering == null) {
      if (sessions.size() == MAX_SESSIONS) {
        refuse("more than " + MAX_SESSIONS + " streams report to this proxy");
        sessions
            .values()
            .remove(
                Collections.min(
                    sessions.values(), Comparator.comparingInt(each -> each.children().size())));
      }
      gathering = new PollAnswers(answer, attendance::isGone);
      sessions.put(answer.session(), gathering);
    }
    switch (gathering.handle(answer, nowNanos)) {
      case TAKEN -> {
        reports += answer instanceof Report ? 1 : 0;
        summariesReceived += answer instanceof Summary ? 1 : 0;
      }
      case DUPLICATE -> duplicates++;
      case NO_ROOM -> {
        rejected++;
        refuse("more than " + Roster.MAX_CHILDREN + " receivers and proxies report to this proxy");
      }
    }
  }

  private void handleHello(Hello hello, InetSocketAddress from, long nowNanos) {
    attendance.handleHello(hello, from, nowNanos);
    if (hello.leaving()) {
      sessions.values().forEach(gathering -> gathering.leave(hello.speaker()));
      return;
    }
    List<Integer> path = new ArrayList<>();
    if (hello.fromProxy()) {
      path.add((int) id);
      path.addAll(upstreams.path());
    }
    send(new Welcome(hello.token(), upstreams.isConnected(), true, path), from);
  }

  private void handleWelcome(Welcome welcome, InetSocketAddress from, long nowNanos) {
    if (!upstreams.handleWelcome(welcome, nowNanos)) {
      loops++;
      if (!loopAnnounced) {
        loopAnnounced = true;
        LOG.warn(
            "{} leads back to this proxy, so it is not used; check each proxy's --upstream for a loop",
            Datagram.format(from));
      }
    }
    announceUpstream();
  }

  private void announceUpstream() {
    InetSocketAddress now = upstreams.isConnected() ? upstreams.current() : null;
    if (now != null && !now.equals(announced)) {
      LOG.info("reporting to {}", Datagram.format(now));
    } else if (now == null && announced != null) {
      LOG.warn("{} no longer reaches a sender", Datagram.format(announced));
    }
    announced = now;
  }

  private void send(Message message, InetSocketAddress to) {
    datagrams.add(new Datagram(wire.encode(message), to));
  }
}
