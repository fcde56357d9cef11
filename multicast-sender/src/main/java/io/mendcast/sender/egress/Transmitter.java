package io.mendcast.sender.egress;

import static io.mendcast.protocol.engine.Datagram.NO_LANE;

import io.mendcast.fec.Symbol;
import io.mendcast.protocol.engine.Engine;
import io.mendcast.protocol.message.Beacon;
import io.mendcast.protocol.message.Beacon.Probe;
import io.mendcast.protocol.message.Beacon.Stamp;
import io.mendcast.protocol.message.Downstream;
import io.mendcast.protocol.message.Downstream.Heartbeat;
import io.mendcast.protocol.message.Downstream.Parity;
import io.mendcast.protocol.message.Downstream.Source;
import io.mendcast.protocol.message.Packet;
import io.mendcast.protocol.message.Poll;
import io.mendcast.protocol.message.Subset;
import io.mendcast.protocol.wire.Wire;
import io.mendcast.sender.budget.PacedLink;
import io.mendcast.sender.budget.Spending;
import io.mendcast.sender.rate.Batches;
import io.mendcast.sender.schedule.Timing;
import io.mendcast.sender.settings.SenderSettings;
import io.mendcast.sender.stream.PacketLog;
import io.mendcast.sender.stream.TsRange;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.ObjLongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Makes the datagrams that are for everyone. It puts the beacon on each, keeps to the link's rate,
 * and fills silences with heartbeats. On a busy link, repair goes before the stream, since it is
 * for older packets.
 */
public final class Transmitter {
  /** The end is said this often, so that even a burst of loss leaves a copy. */
  private static final int END_COPIES = 12;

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
      long heartbeats,
      long notSent) {}

  private final SenderSettings settings;
  private final Wire wire;
  private final int session;
  private final PacketLog log;
  private final Spending spending;
  private final PacedLink link;
  private final Batches batches;
  private final SourceQueue waiting;
  private final Timing timing;
  private final Outlet outlet;
  private final BeaconClock clock = new BeaconClock();

  private Consumer<byte[]> tap = payload -> {};
  private ObjLongConsumer<Packet> keeper = (packet, nanos) -> {};
  private long youngUntilNanos = Engine.NEVER;
  private long lastSentNanos;
  private long nextTrueTimeNanos;
  private boolean ended;
  private boolean offersTopUps;
  private int endCopies;
  private long sourcePackets;
  private long notSent;
  private long sourceBytes;
  private long repairPackets;
  private long repairBytes;
  private long heartbeats;
  private @Nullable Poll poll;
  private int pollCopiesLeft;
  private long pollByNanos = Engine.NEVER;
  private long pollSentNanos = Engine.NEVER;

  public Transmitter(
      SenderSettings settings,
      Wire wire,
      int session,
      PacketLog log,
      Spending spending,
      PacedLink link,
      Timing timing,
      Batches batches,
      Outlet outlet) {
    this.settings = settings;
    this.wire = wire;
    this.session = session;
    this.log = log;
    this.spending = spending;
    this.link = link;
    this.timing = timing;
    this.batches = batches;
    this.outlet = outlet;
    waiting = new SourceQueue(link, settings);
  }

  public void start(long nowNanos) {
    clock.start(nowNanos);
    lastSentNanos = nowNanos;
  }

  /** Shows a reader the payload of each numbered packet, also of one that is given up. */
  public void tapPackets(Consumer<byte[]> reader) {
    tap = reader;
  }

  /** Shows a keeper each numbered packet, with the time at which it was made. */
  public void keepPackets(ObjLongConsumer<Packet> reader) {
    keeper = reader;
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

  /** Returns whether a row of a codeword can still name its packets, and the budget pays for it. */
  boolean canSend(SentCodeword codeword) {
    int bytes =
        codeword.rowBytes()
            + codeword.subset().bytes()
            + wire.parityOverheadBytes()
            - Wire.POLL_BYTES
            + Stamp.BYTES;
    return log.end() - codeword.first() < Subset.MAX_AGE_PACKETS && bytes <= spending.parityBytes();
  }

  /** Sends a row that {@link #canSend} allows. */
  void sendParity(ParityRow row, long nowNanos) {
    SentCodeword codeword = row.codeword();
    Downstream parity =
        new Parity(
            beacon(waiting.streamNanos(nowNanos), poll, row.lane(), nowNanos),
            codeword.id(),
            row.index(),
            codeword.subset(),
            codeword.encode(row.index()));
    byte[] datagram = wire.encode(parity);
    if (datagram.length > Math.min(settings.maxDatagramBytes(), spending.parityBytes())) {
      // A poll that names many receivers has to wait for a shorter datagram.
      parity = parity.with(beacon(waiting.streamNanos(nowNanos), null, row.lane(), nowNanos));
      datagram = wire.encode(parity);
    }
    spending.spendOnParity(datagram.length);
    repairPackets++;
    repairBytes += datagram.length;
    send(parity, datagram, row.lane(), nowNanos);
  }

  public void sendSurvey(List<SentCodeword> proposed, long nowNanos) {
    List<Subset> subsets = proposed.stream().map(SentCodeword::subset).toList();
    Downstream survey = new Downstream.Survey(beacon(nowNanos), proposed.get(0).id(), subsets);
    byte[] datagram = wire.encode(survey);
    if (datagram.length <= settings.maxDatagramBytes()) {
      heartbeats++;
      send(survey, datagram, NO_LANE, nowNanos);
    }
  }

  /** Sends a probe. It stands in for no heartbeat, since receivers of this session ignore it. */
  public void sendProbe(Probe probe, long nowNanos) {
    heartbeats++;
    outlet.sendToGroup(probe, nowNanos);
  }

  /** Sets whether the beacon invites requests for top-ups. */
  public void offerTopUps(boolean offers) {
    offersTopUps = offers;
  }

  public boolean offersTopUps() {
    return offersTopUps;
  }

  /** Puts a poll on every datagram from now on, and makes one for it if none has gone by a time. */
  public void openPoll(Poll opened, long byNanos) {
    poll = opened;
    pollByNanos = byNanos;
    pollSentNanos = Engine.NEVER;
    pollCopiesLeft = Integer.MAX_VALUE;
  }

  /** Closes the open poll as soon as so many datagrams have carried it. */
  public void limitPollCopies(int copies) {
    pollCopiesLeft = copies;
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
    return Math.max(
        link.freeNanos(), waiting.size() > 0 || outlet.hasWaiting() ? 0 : heartbeatNanos());
  }

  /** Sends what is due. Parity goes first, so this is called after it has had its turn. */
  public void sendDue(long nowNanos) {
    tellTrueTime(nowNanos);
    sendWaiting(nowNanos);
    if (nowNanos >= Math.max(link.freeNanos(), heartbeatNanos())) {
      heartbeats++;
      Heartbeat heartbeat = new Heartbeat(beacon(nowNanos));
      send(heartbeat, wire.encode(heartbeat), NO_LANE, nowNanos);
    }
    outlet.sendIdling(nowNanos);
  }

  public Totals totals() {
    return new Totals(
        sourcePackets,
        sourceBytes,
        repairPackets,
        repairBytes,
        outlet.unicastPackets(),
        outlet.unicastBytes(),
        heartbeats,
        notSent);
  }

  public Beacon beacon(long nowNanos) {
    return beacon(waiting.streamNanos(nowNanos), poll, NO_LANE, nowNanos);
  }

  private Beacon beacon(long streamNanos, @Nullable Poll carried, int lane, long nowNanos) {
    return new Beacon(
        session,
        clock.micros(streamNanos, nowNanos),
        PacketLog.sequence(log.end()),
        (int) (timing.latencyNanos() / 1_000_000),
        nowNanos < youngUntilNanos,
        ended,
        carried,
        settings.compact(),
        offersTopUps,
        batches.stamp(nowNanos - streamNanos, lane, nowNanos));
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
      Heartbeat heartbeat = new Heartbeat(beacon(nowNanos, null, NO_LANE, nowNanos));
      outlet.sendToAll(heartbeat, wire.encode(heartbeat), NO_LANE, nowNanos);
    }
  }

  /** A packet that is given up keeps its number, so that receivers know of the gap. */
  private void sendWaiting(long nowNanos) {
    outlet.sendWaiting(nowNanos);
    while (waiting.size() > 0) {
      boolean overdue = waiting.overflows(nowNanos);
      if (!overdue && nowNanos < link.freeNanos()) {
        return;
      }
      SourceQueue.Waiting packet = waiting.remove();
      int micros = clock.micros(packet.madeNanos(), nowNanos);
      log.add(new Symbol(micros, packet.payload()), packet.carried(), packet.madeNanos());
      tap.accept(packet.payload());
      keeper.accept(
          new Packet(PacketLog.sequence(log.end() - 1), micros, packet.payload()),
          packet.madeNanos());
      if (!overdue || !waiting.givesUp()) {
        int lane = packet.carried().lane();
        Source source =
            new Source(beacon(packet.madeNanos(), poll, lane, nowNanos), packet.payload());
        byte[] datagram = wire.encode(source);
        spending.earn(datagram.length, nowNanos);
        sourcePackets++;
        sourceBytes += datagram.length;
        send(source, datagram, lane, nowNanos);
        link.forgive(overdue ? link.groupNanos(datagram.length) : 0);
      } else {
        notSent++;
      }
    }
  }

  private void send(Downstream message, byte[] datagram, int lane, long nowNanos) {
    outlet.sendToAll(message, datagram, lane, nowNanos);
    Beacon beacon = message.beacon();
    clock.handleSent(beacon, nowNanos);
    if (lane != NO_LANE) {
      return; // Heartbeats, polls and the end must reach those who lack this path too.
    }
    lastSentNanos = nowNanos;
    endCopies += ended ? 1 : 0;
    if (beacon.poll() != null) {
      pollByNanos = Engine.NEVER;
      pollSentNanos = Math.min(pollSentNanos, nowNanos);
      poll = --pollCopiesLeft == 0 ? null : poll;
    }
  }
}
