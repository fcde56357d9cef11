package io.mendcast.sender.egress;

import io.mendcast.fec.Symbol;
import io.mendcast.protocol.engine.Datagram;
import io.mendcast.protocol.engine.Engine;
import io.mendcast.protocol.message.Beacon;
import io.mendcast.protocol.message.Beacon.Stamp;
import io.mendcast.protocol.message.Downstream;
import io.mendcast.protocol.message.Downstream.Heartbeat;
import io.mendcast.protocol.message.Downstream.Parity;
import io.mendcast.protocol.message.Downstream.Source;
import io.mendcast.protocol.message.Hello;
import io.mendcast.protocol.message.Hello.Welcome;
import io.mendcast.protocol.message.Poll;
import io.mendcast.protocol.message.Probe;
import io.mendcast.protocol.message.Subset;
import io.mendcast.protocol.message.TopUp;
import io.mendcast.protocol.wire.Wire;
import io.mendcast.sender.budget.Budget;
import io.mendcast.sender.budget.PacedLink;
import io.mendcast.sender.rate.Batches;
import io.mendcast.sender.settings.SenderSettings;
import io.mendcast.sender.stream.PacketLog;
import io.mendcast.sender.stream.TsRange;
import java.net.InetSocketAddress;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The one way out. It puts the beacon on every datagram, keeps to the budget and to the link's
 * rate, and fills silences with heartbeats. On a busy link parity goes first, then the stream, and
 * then resends to single receivers.
 */
public final class Transmitter {
  /** The end is said this often, so that even a burst of loss leaves a copy. */
  private static final int END_COPIES = 12;

  /** A packet that has waited this share of the latency for the link is given up. */
  private static final double MAX_WAIT = 0.9;

  /** While the stream is over this far behind, heartbeats tell the true time. */
  private static final long BEHIND_NANOS = 10_000_000;

  /** Receivers set their clocks by the fastest datagram of 4 to 8 s, so that sees several. */
  private static final long TRUE_TIME_INTERVAL_NANOS = 500_000_000;

  /** What has been sent so far. Bytes are those of whole datagrams. */
  public record Totals(
      long sourcePackets,
      long sourceBytes,
      long repairPackets,
      long repairBytes,
      long unicastPackets,
      long unicastBytes,
      long heartbeats) {}

  private final SenderSettings settings;
  private final Wire wire;
  private final int session;
  private final PacketLog log;
  private final Budget budget;
  private final PacedLink link;
  private final Batches batches;
  private final SourceQueue waiting;
  private final ResendQueue resends = new ResendQueue();
  private final BeaconClock clock = new BeaconClock();
  private final Queue<Datagram> datagrams = new ArrayDeque<>();

  private Consumer<byte[]> tap = payload -> {};
  private long youngUntilNanos = Engine.NEVER;
  private long lastSentNanos;
  private long nextTrueTimeNanos;
  private boolean ended;
  private boolean offersTopUps;
  private int endCopies;
  private long sourcePackets;
  private long sourceBytes;
  private long repairPackets;
  private long repairBytes;
  private long unicastPackets;
  private long unicastBytes;
  private long heartbeats;
  private @Nullable Poll poll;
  private boolean pollOnce;
  private long pollByNanos = Engine.NEVER;
  private long pollSentNanos = Engine.NEVER;

  public Transmitter(
      SenderSettings settings,
      Wire wire,
      int session,
      PacketLog log,
      Budget budget,
      PacedLink link) {
    this.settings = settings;
    this.wire = wire;
    this.session = session;
    this.log = log;
    this.budget = budget;
    this.link = link;
    batches = new Batches(settings.feedback(), link.headerBytes());
    waiting =
        new SourceQueue(
            link, (long) (MAX_WAIT * (double) settings.latencyNanos()), !settings.steersEncoder());
  }

  public void start(long nowNanos) {
    clock.start(nowNanos);
    lastSentNanos = nowNanos;
  }

  /** Shows a reader the payload of each numbered packet, also of one that is given up. */
  public void tapPackets(Consumer<byte[]> reader) {
    tap = reader;
  }

  /** Returns the record of what has left, which is kept in a steered session. */
  public Batches batches() {
    return batches;
  }

  public int session() {
    return session;
  }

  /** Returns how long ago the poll left whose beacon had this clock; negative if none can have. */
  public long nanosSince(int echoMicros, long nowNanos) {
    return clock.nanosSince(echoMicros, nowNanos);
  }

  /** Sends a packet of the stream, once it is its turn on the link. */
  public void sendSource(byte[] payload, TsRange carried, long nowNanos) {
    youngUntilNanos = Math.min(youngUntilNanos, nowNanos + settings.latencyNanos());
    boolean first = waiting.size() == 0;
    waiting.add(new SourceQueue.Waiting(payload, carried, nowNanos));
    if (first || waiting.overflows(nowNanos)) {
      sendWaiting(nowNanos);
    }
  }

  /** Returns how many packets of the stream wait for the link. */
  public int waitingPackets() {
    return waiting.size();
  }

  /** Returns from when the link can take a datagram. */
  long freeNanos() {
    return link.freeNanos();
  }

  /** Sends a row, unless the budget lacks the bytes. */
  void sendParity(ParityRow row, long nowNanos) {
    SentCodeword codeword = row.codeword();
    if (log.end() - codeword.first() >= Subset.MAX_AGE_PACKETS) {
      return;
    }
    byte[] bytes = codeword.encode(row.index());
    Beacon beacon = beacon(nowNanos);
    byte[] datagram =
        wire.encode(new Parity(beacon, codeword.id(), row.index(), codeword.subset(), bytes));
    if (datagram.length > settings.maxDatagramBytes()) {
      // A poll that names many receivers has to wait for a shorter datagram.
      beacon = beacon(waiting.streamNanos(nowNanos), null, nowNanos);
      datagram =
          wire.encode(new Parity(beacon, codeword.id(), row.index(), codeword.subset(), bytes));
    }
    if (budget.trySpend(datagram.length)) {
      repairPackets++;
      repairBytes += datagram.length;
      send(datagram, beacon, true, nowNanos);
    }
  }

  public void sendSurvey(List<SentCodeword> proposed, long nowNanos) {
    List<Subset> subsets = proposed.stream().map(SentCodeword::subset).toList();
    Beacon beacon = beacon(nowNanos);
    byte[] datagram = wire.encode(new Downstream.Survey(beacon, proposed.get(0).id(), subsets));
    if (datagram.length <= settings.maxDatagramBytes()) {
      heartbeats++;
      send(datagram, beacon, false, nowNanos);
    }
  }

  /** Sends a probe. It stands in for no heartbeat, since receivers of this session ignore it. */
  public void sendProbe(Probe probe, long nowNanos) {
    heartbeats++;
    leave(wire.encode(probe), settings.group(), null, false, nowNanos);
  }

  public void sendWelcome(Hello hello, InetSocketAddress to, long nowNanos) {
    leave(
        wire.encode(new Welcome(hello.token(), true, false, List.of())), to, null, false, nowNanos);
  }

  /** Sets whether the beacon invites requests for top-ups. */
  public void offerTopUps(boolean offers) {
    offersTopUps = offers;
  }

  public void sendOffer(TopUp.Offer offer, InetSocketAddress to, long nowNanos) {
    leave(wire.encode(offer), to, null, false, nowNanos);
  }

  /**
   * Sends a packet again to one receiver, once the group leaves room on the link. Returns false if
   * the same resend is waiting already.
   */
  public boolean sendResend(TopUp.Resend resend, InetSocketAddress to, long nowNanos) {
    // Receivers ask with at most about half of the latency left.
    long untilNanos = nowNanos + settings.latencyNanos() / 2;
    boolean added = resends.add(new ResendQueue.Waiting(resend, to, untilNanos));
    sendResends(nowNanos);
    return added;
  }

  public int resendOverheadBytes() {
    return wire.resendOverheadBytes();
  }

  /** Puts a poll on every datagram from now on, and makes one for it if none has gone by a time. */
  public void openPoll(Poll opened, long byNanos) {
    poll = opened;
    pollByNanos = byNanos;
    pollSentNanos = Engine.NEVER;
    pollOnce = false;
  }

  /** Closes the open poll as soon as one datagram has carried it. */
  public void sendPollOnce() {
    pollOnce = true;
  }

  /** Returns when the open poll first went out, or NEVER. */
  public long pollSentNanos() {
    return pollSentNanos;
  }

  public void closePoll() {
    poll = null;
    pollByNanos = Engine.NEVER;
  }

  public void announceEnd() {
    ended = true;
  }

  public boolean hasEnded() {
    return ended;
  }

  public boolean isEndAnnounced() {
    return endCopies >= END_COPIES;
  }

  /** Returns when a packet that waits, or else a heartbeat, is due. */
  public long dueNanos() {
    return Math.max(link.freeNanos(), waiting.size() + resends.size() > 0 ? 0 : heartbeatNanos());
  }

  /** Sends what is due. Parity goes first, so this is called after it has had its turn. */
  public void sendDue(long nowNanos) {
    tellTrueTime(nowNanos);
    sendWaiting(nowNanos);
    if (nowNanos >= Math.max(link.freeNanos(), heartbeatNanos())) {
      heartbeats++;
      Beacon beacon = beacon(nowNanos);
      send(wire.encode(new Heartbeat(beacon)), beacon, false, nowNanos);
    }
    sendResends(nowNanos);
  }

  public @Nullable Datagram pollDatagram() {
    return datagrams.poll();
  }

  public Totals totals() {
    return new Totals(
        sourcePackets,
        sourceBytes,
        repairPackets,
        repairBytes,
        unicastPackets,
        unicastBytes,
        heartbeats);
  }

  public Beacon beacon(long nowNanos) {
    return beacon(waiting.streamNanos(nowNanos), poll, nowNanos);
  }

  private Beacon beacon(long streamNanos, @Nullable Poll carried, long nowNanos) {
    return new Beacon(
        session,
        clock.micros(streamNanos, nowNanos),
        PacketLog.sequence(log.end()),
        (int) settings.latency().toMillis(),
        nowNanos < youngUntilNanos,
        ended,
        carried,
        settings.compact(),
        offersTopUps,
        settings.steersEncoder() ? batches.stamp(nowNanos - streamNanos, nowNanos) : null);
  }

  private long heartbeatNanos() {
    boolean ending = ended && !isEndAnnounced();
    long silenceNanos =
        ending ? Math.min(40_000_000, settings.latencyNanos() / 20) : Beacon.HEARTBEAT_NANOS;
    return Math.min(pollByNanos, lastSentNanos + silenceNanos);
  }

  /** Receivers would otherwise take a lasting wait for a slower path, and play that much later. */
  private void tellTrueTime(long nowNanos) {
    if (nowNanos - waiting.streamNanos(nowNanos) > BEHIND_NANOS && nowNanos >= nextTrueTimeNanos) {
      nextTrueTimeNanos = nowNanos + TRUE_TIME_INTERVAL_NANOS;
      heartbeats++;
      Beacon beacon = beacon(nowNanos, null, nowNanos);
      leave(wire.encode(new Heartbeat(beacon)), settings.group(), beacon.stamp(), false, nowNanos);
    }
  }

  /** A packet that is given up keeps its number, so that receivers know of the gap. */
  private void sendWaiting(long nowNanos) {
    while (waiting.size() > 0) {
      boolean givenUp = waiting.overflows(nowNanos);
      if (!givenUp && nowNanos < link.freeNanos()) {
        return;
      }
      SourceQueue.Waiting packet = waiting.remove();
      int micros = clock.micros(packet.madeNanos(), nowNanos);
      log.add(new Symbol(micros, packet.payload()), packet.carried(), packet.madeNanos());
      tap.accept(packet.payload());
      if (!givenUp) {
        Beacon beacon = beacon(packet.madeNanos(), poll, nowNanos);
        byte[] datagram = wire.encode(new Source(beacon, packet.payload()));
        budget.earn(datagram.length);
        sourcePackets++;
        sourceBytes += datagram.length;
        send(datagram, beacon, false, nowNanos);
      }
    }
  }

  private void sendResends(long nowNanos) {
    while (waiting.size() == 0 && nowNanos >= link.freeNanos()) {
      ResendQueue.Waiting next = resends.poll(nowNanos);
      if (next == null) {
        return;
      }
      byte[] datagram = wire.encode(next.resend());
      unicastPackets++;
      unicastBytes += datagram.length;
      leave(datagram, next.to(), null, true, nowNanos);
    }
  }

  private void send(byte[] datagram, Beacon beacon, boolean repair, long nowNanos) {
    leave(datagram, settings.group(), beacon.stamp(), repair, nowNanos);
    clock.handleSent(beacon, nowNanos);
    lastSentNanos = nowNanos;
    endCopies += ended ? 1 : 0;
    if (beacon.poll() != null) {
      pollByNanos = Engine.NEVER;
      pollSentNanos = Math.min(pollSentNanos, nowNanos);
      poll = pollOnce ? null : poll;
    }
  }

  private void leave(
      byte[] datagram, InetSocketAddress to, @Nullable Stamp stamp, boolean repair, long nowNanos) {
    batches.handleSent(datagram.length, stamp, nowNanos);
    link.carry(datagram.length, repair, nowNanos);
    datagrams.add(new Datagram(datagram, to));
  }
}
