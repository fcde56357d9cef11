package io.mendcast.sender.egress;

import static java.util.Objects.requireNonNull;

import io.mendcast.protocol.engine.Datagram;
import io.mendcast.protocol.message.Beacon;
import io.mendcast.protocol.message.Downstream;
import io.mendcast.protocol.message.Fallback;
import io.mendcast.protocol.message.Message;
import io.mendcast.protocol.message.TopUp;
import io.mendcast.protocol.wire.Wire;
import io.mendcast.sender.budget.PacedLink;
import io.mendcast.sender.rate.Batches;
import java.net.InetSocketAddress;
import java.util.ArrayDeque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/**
 * The one way out: every datagram passes here, and pays for its time on the link. What is for
 * everyone goes to the group, and in a copy to each subscriber. What is for one receiver waits here
 * until the link is free.
 */
public final class Outlet {
  /** Beyond this many, further ones are given up. Their receivers ask again if there is time. */
  private static final int MAX_WAITING = 4096;

  /** Answers are given up at this backlog, so that a flood of questions cannot stop the stream. */
  private static final long MAX_ANSWER_BACKLOG_NANOS = 50_000_000;

  /**
   * During a pause, the group still gets a heartbeat with each new poll, if this long has passed.
   */
  private static final long PAUSED_POLL_NANOS = 50_000_000;

  /** {@code subject} tells a resend from another for the same receiver. */
  private record Key(Object subject, InetSocketAddress to) {}

  @SuppressWarnings("ArrayRecordComponent") // Never compared or changed.
  private record Waiting(byte[] datagram, long nanos, boolean resend) {}

  /** A packet of a quick start, which waits for time that nothing else wants. */
  private record Idling(TopUp.Resend resend, long sinceNanos) {}

  private final InetSocketAddress group;
  private final Wire wire;
  private final PacedLink link;
  private final Batches batches;
  private final Queue<Datagram> datagrams = new ArrayDeque<>();
  private final Map<Key, Waiting> waiting = new LinkedHashMap<>();
  private final Map<Key, Idling> idling = new LinkedHashMap<>();
  private List<InetSocketAddress> subscribers = List.of();
  private boolean multicasting = true;
  private long answerNanos;
  private long groupNanos;
  private int groupPoll = -1;
  private long unicastPackets;
  private long unicastBytes;

  public Outlet(InetSocketAddress group, Wire wire, PacedLink link, Batches batches) {
    this.group = group;
    this.wire = wire;
    this.link = link;
    this.batches = batches;
  }

  /** Says who gets a copy of the stream, and whether the group gets it too. */
  public void route(boolean toGroup, List<InetSocketAddress> copies) {
    multicasting = toGroup;
    subscribers = copies;
  }

  public @Nullable Datagram pollDatagram() {
    return datagrams.poll();
  }

  /** Returns how many packets have gone to single receivers, resent or in a copy of the stream. */
  public long unicastPackets() {
    return unicastPackets;
  }

  public long unicastBytes() {
    return unicastBytes;
  }

  public int resendOverheadBytes() {
    return wire.resendOverheadBytes();
  }

  /** Sends a welcome, an offer or a grant, once the link is free. */
  public void sendAnswer(Message answer, InetSocketAddress to, long nowNanos) {
    if (answerNanos < MAX_ANSWER_BACKLOG_NANOS) {
      enqueue(new Key(answer, to), answer, nowNanos);
    }
  }

  /** The same for a resend. Returns its length, or 0 if it is waiting already or finds no room. */
  public int sendResend(TopUp.Resend resend, InetSocketAddress to, long nowNanos) {
    return enqueue(new Key(resend.packet().sequence(), to), resend, nowNanos);
  }

  /** The same for a packet of a quick start, which goes only when nothing else waits. */
  public int sendWhenIdle(TopUp.Resend resend, InetSocketAddress to, long nowNanos) {
    Key key = new Key(resend.packet().sequence(), to);
    if (idling.size() >= MAX_WAITING || idling.containsKey(key)) {
      return 0;
    }
    idling.put(key, new Idling(resend, nowNanos));
    return resend.packet().payload().length + resendOverheadBytes();
  }

  /**
   * Sends a trial at once, to the group and to those {@code timed}, since it has to come as a
   * burst. The group's datagrams have a padding of their own.
   */
  public void sendTrial(
      int id,
      int groupPaddingBytes,
      int paddingBytes,
      List<InetSocketAddress> timed,
      long nowNanos) {
    for (int index = 0; index < Fallback.Trial.LENGTH; index++) {
      sendToGroup(new Fallback.Trial(id, index, groupPaddingBytes), nowNanos);
    }
    for (InetSocketAddress to : timed) {
      for (int index = 0; index < Fallback.Trial.LENGTH; index++) {
        byte[] datagram = wire.encode(new Fallback.Trial(id, index, paddingBytes));
        leave(datagram, to, link.unicastNanos(datagram.length), false, nowNanos);
      }
    }
  }

  /** Sends by multicast alone, also during a pause. */
  public void sendToGroup(Message message, long nowNanos) {
    byte[] datagram = wire.encode(message);
    leave(datagram, group, link.multicastNanos(datagram.length), false, nowNanos);
  }

  /** Sends a message for everyone, of which {@code datagram} is the encoding. */
  void sendToAll(Downstream message, byte[] datagram, int lane, long nowNanos) {
    Beacon beacon = message.beacon();
    if (!subscribers.isEmpty()) {
      // While both paths are in use, multicast is the one that is measured.
      byte[] copy = multicasting ? wire.encode(message.with(beacon.unmeasured())) : datagram;
      // Each array is used again once it has been sent.
      subscribers.forEach(to -> datagrams.add(new Datagram(copy.clone(), to)));
      unicastPackets += subscribers.size();
      unicastBytes += (long) subscribers.size() * copy.length;
    }
    if (multicasting) {
      datagrams.add(new Datagram(datagram, group, lane));
    } else {
      tellOfPause(beacon, nowNanos);
    }
    batches.handleSent(
        datagram.length, subscribers.size() + (multicasting ? 1 : 0), beacon.stamp(), nowNanos);
    if (lane == Datagram.NO_LANE) {
      link.carryOnOtherPaths(datagram.length, nowNanos);
    } else {
      batches.handleSentInLane(lane);
    }
    link.carry(link.groupNanos(datagram.length), message instanceof Downstream.Parity, nowNanos);
  }

  boolean hasWaiting() {
    return !waiting.isEmpty() || !idling.isEmpty();
  }

  /** Sends what waits for single receivers, oldest first, as far as the link takes it. */
  void sendWaiting(long nowNanos) {
    while (!waiting.isEmpty() && nowNanos >= link.freeNanos()) {
      Key key = waiting.keySet().iterator().next();
      Waiting next = requireNonNull(waiting.remove(key));
      link.reserve(-next.nanos);
      answerNanos -= next.resend ? 0 : next.nanos;
      unicastPackets += next.resend ? 1 : 0;
      unicastBytes += next.resend ? next.datagram.length : 0;
      leave(next.datagram, key.to, next.nanos, next.resend, nowNanos);
    }
  }

  /** Fills the time that all else has left on the link. A start is of no use after the latency. */
  void sendIdling(long nowNanos) {
    while (!idling.isEmpty() && nowNanos >= link.freeNanos()) {
      Key key = idling.keySet().iterator().next();
      Idling next = requireNonNull(idling.remove(key));
      if (nowNanos - next.sinceNanos < link.latencyNanos()) {
        byte[] datagram = wire.encode(next.resend);
        unicastPackets++;
        unicastBytes += datagram.length;
        leave(datagram, key.to, link.unicastNanos(datagram.length), true, nowNanos);
      }
    }
  }

  private int enqueue(Key key, Message message, long nowNanos) {
    if (waiting.size() >= MAX_WAITING || waiting.containsKey(key)) {
      return 0;
    }
    byte[] datagram = wire.encode(message);
    Waiting added =
        new Waiting(datagram, link.unicastNanos(datagram.length), message instanceof TopUp.Resend);
    waiting.put(key, added);
    link.reserve(added.nanos);
    answerNanos += added.resend ? 0 : added.nanos;
    sendWaiting(nowNanos);
    return datagram.length;
  }

  /** The heartbeat is for receivers that cannot subscribe. They can still ask for every packet. */
  private void tellOfPause(Beacon beacon, long nowNanos) {
    boolean newPoll = beacon.poll() != null && beacon.poll().id() != groupPoll;
    if (nowNanos - groupNanos
        >= (newPoll || beacon.ended() ? PAUSED_POLL_NANOS : Beacon.HEARTBEAT_NANOS * 3 / 4)) {
      groupNanos = nowNanos;
      groupPoll = beacon.poll() == null ? groupPoll : beacon.poll().id();
      sendToGroup(new Fallback.Pause(), nowNanos);
      sendToGroup(new Downstream.Heartbeat(beacon.unmeasured()), nowNanos);
    }
  }

  private void leave(
      byte[] datagram, InetSocketAddress to, long nanos, boolean repair, long nowNanos) {
    batches.handleSent(datagram.length, 1, null, nowNanos);
    link.carry(nanos, repair, nowNanos);
    datagrams.add(new Datagram(datagram, to));
  }
}
