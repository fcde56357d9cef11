package io.mendcast.sender.egress;

import io.mendcast.fec.Symbol;
import io.mendcast.protocol.engine.Datagram;
import io.mendcast.protocol.engine.Engine;
import io.mendcast.protocol.message.Beacon;
import io.mendcast.protocol.message.Downstream;
import io.mendcast.protocol.message.Downstream.Heartbeat;
import io.mendcast.protocol.message.Downstream.Parity;
import io.mendcast.protocol.message.Downstream.Source;
import io.mendcast.protocol.message.Hello;
import io.mendcast.protocol.message.Poll;
import io.mendcast.protocol.message.Probe;
import io.mendcast.protocol.message.Subset;
import io.mendcast.protocol.message.TopUp;
import io.mendcast.protocol.message.Welcome;
import io.mendcast.protocol.wire.Wire;
import io.mendcast.sender.budget.Budget;
import io.mendcast.sender.settings.SenderSettings;
import io.mendcast.sender.stream.PacketLog;
import io.mendcast.sender.stream.TsRange;
import java.net.InetSocketAddress;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/** Puts the beacon on every datagram, keeps the budget, and fills silences with heartbeats. */
public final class Transmitter {
  /** The end is said this often, so that even a burst of loss leaves a copy. */
  private static final int END_COPIES = 12;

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
  private final Queue<Datagram> datagrams = new ArrayDeque<>();

  private long startNanos;
  private long youngUntilNanos = Engine.NEVER;
  private long lastSentNanos;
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
  private long pollByNanos = Engine.NEVER;
  private long pollSentNanos = Engine.NEVER;

  public Transmitter(
      SenderSettings settings, Wire wire, int session, PacketLog log, Budget budget) {
    this.settings = settings;
    this.wire = wire;
    this.session = session;
    this.log = log;
    this.budget = budget;
  }

  public void start(long nowNanos) {
    startNanos = nowNanos;
    lastSentNanos = nowNanos;
  }

  public int session() {
    return session;
  }

  /** Returns the clock as it goes on the wire. */
  public int micros(long nowNanos) {
    return (int) ((nowNanos - startNanos) / 1000) + Beacon.FIRST_MICROS;
  }

  public void sendSource(byte[] payload, TsRange carried, long nowNanos) {
    youngUntilNanos = Math.min(youngUntilNanos, nowNanos + settings.latencyNanos());
    log.add(new Symbol(micros(nowNanos), payload), carried, nowNanos);
    byte[] datagram = wire.encode(new Source(beacon(nowNanos), payload));
    budget.earn(datagram.length);
    sourcePackets++;
    sourceBytes += datagram.length;
    send(datagram, nowNanos);
  }

  /** Sends a row, unless the budget lacks the bytes. */
  void sendParity(ParityRow row, long nowNanos) {
    SentCodeword codeword = row.codeword();
    if (log.end() - codeword.first() >= Subset.MAX_AGE_PACKETS) {
      return;
    }
    byte[] bytes = codeword.encode(row.index());
    byte[] datagram =
        wire.encode(
            new Parity(beacon(nowNanos), codeword.id(), row.index(), codeword.subset(), bytes));
    if (budget.trySpend(datagram.length)) {
      repairPackets++;
      repairBytes += datagram.length;
      send(datagram, nowNanos);
    }
  }

  public void sendSurvey(List<SentCodeword> proposed, long nowNanos) {
    List<Subset> subsets = proposed.stream().map(SentCodeword::subset).toList();
    byte[] datagram =
        wire.encode(new Downstream.Survey(beacon(nowNanos), proposed.get(0).id(), subsets));
    if (datagram.length <= settings.maxDatagramBytes()) {
      heartbeats++;
      send(datagram, nowNanos);
    }
  }

  /** Sends a probe. It stands in for no heartbeat, since receivers of this session ignore it. */
  public void sendProbe(Probe probe) {
    heartbeats++;
    datagrams.add(new Datagram(wire.encode(probe), settings.group()));
  }

  public void sendWelcome(Hello hello, InetSocketAddress to) {
    datagrams.add(
        new Datagram(wire.encode(new Welcome(hello.token(), true, false, List.of())), to));
  }

  /** Sets whether the beacon invites requests for top-ups. */
  public void offerTopUps(boolean offers) {
    offersTopUps = offers;
  }

  public void sendOffer(TopUp.Offer offer, InetSocketAddress to) {
    datagrams.add(new Datagram(wire.encode(offer), to));
  }

  /** Sends a packet again to one receiver, and returns the bytes that this took. */
  public int sendResend(TopUp.Resend resend, InetSocketAddress to) {
    byte[] datagram = wire.encode(resend);
    unicastPackets++;
    unicastBytes += datagram.length;
    datagrams.add(new Datagram(datagram, to));
    return datagram.length;
  }

  /** Puts a poll on every datagram from now on, and makes one for it if none has gone by a time. */
  public void openPoll(Poll opened, long byNanos) {
    poll = opened;
    pollByNanos = byNanos;
    pollSentNanos = Engine.NEVER;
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

  public boolean isEndAnnounced() {
    return endCopies >= END_COPIES;
  }

  public long heartbeatNanos() {
    boolean ending = ended && !isEndAnnounced();
    long silenceNanos =
        ending ? Math.min(40_000_000, settings.latencyNanos() / 20) : Beacon.HEARTBEAT_NANOS;
    return Math.min(pollByNanos, lastSentNanos + silenceNanos);
  }

  public void sendHeartbeatIfDue(long nowNanos) {
    if (nowNanos >= heartbeatNanos()) {
      heartbeats++;
      send(wire.encode(new Heartbeat(beacon(nowNanos))), nowNanos);
    }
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
    int latencyMillis = (int) settings.latency().toMillis();
    boolean young = nowNanos < youngUntilNanos;
    return new Beacon(
        session,
        micros(nowNanos),
        PacketLog.sequence(log.end()),
        latencyMillis,
        young,
        ended,
        poll,
        settings.compact(),
        offersTopUps);
  }

  private void send(byte[] datagram, long nowNanos) {
    datagrams.add(new Datagram(datagram, settings.group()));
    lastSentNanos = nowNanos;
    endCopies += ended ? 1 : 0;
    if (poll != null) {
      pollByNanos = Engine.NEVER;
      pollSentNanos = Math.min(pollSentNanos, nowNanos);
    }
  }
}
