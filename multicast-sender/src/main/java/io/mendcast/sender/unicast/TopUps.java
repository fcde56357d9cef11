package io.mendcast.sender.unicast;

import io.mendcast.fec.Symbol;
import io.mendcast.protocol.message.Cohort;
import io.mendcast.protocol.message.Lack;
import io.mendcast.protocol.message.Packet;
import io.mendcast.protocol.message.Report;
import io.mendcast.protocol.message.TopUp.Offer;
import io.mendcast.protocol.message.TopUp.Request;
import io.mendcast.protocol.message.TopUp.Resend;
import io.mendcast.protocol.peers.Roster;
import io.mendcast.sender.damage.DamageRecord;
import io.mendcast.sender.egress.Transmitter;
import io.mendcast.sender.schedule.Timing;
import io.mendcast.sender.settings.SenderSettings;
import io.mendcast.sender.stream.PacketLog;
import io.mendcast.sender.stream.SentFrames;
import io.mendcast.sender.unicast.Clients.Client;
import java.net.InetSocketAddress;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.Supplier;

/**
 * Answers receivers' requests for lost packets, within the unicast budget. It takes no part in the
 * rounds: receivers ask by their own clocks, on the {@link Terms} that they are offered.
 */
public final class TopUps {
  /** While it asks, a client gets a fresh cookie and fresh terms this often. */
  private static final long OFFER_NANOS = 1_000_000_000;

  /** The income of so many latencies may be saved: one for the losses listed, one for bad luck. */
  private static final int SAVED_LATENCIES = 2;

  /** So much is kept for a client beyond its listed losses, so that it can pay for the next few. */
  private static final int RESERVE_BYTES = 6000;

  private final Supplier<SenderSettings> settings;
  private final PacketLog log;
  private final Timing timing;
  private final DamageRecord damage;
  private final Transmitter transmitter;
  private final Cookies cookies = new Cookies();
  private final SharedBudget budget = new SharedBudget();
  private final Clients clients;
  private final Priorities priorities;
  private long creditedSourceBytes;
  private boolean hasOffered;

  public TopUps(
      Supplier<SenderSettings> settings,
      PacketLog log,
      SentFrames frames,
      Roster roster,
      Timing timing,
      DamageRecord damage,
      Transmitter transmitter) {
    this.settings = settings;
    this.log = log;
    this.timing = timing;
    this.damage = damage;
    this.transmitter = transmitter;
    clients = new Clients(roster, budget);
    priorities = new Priorities(log, frames, damage);
    reconfigure();
  }

  /** Takes over a change of the budget. */
  public void reconfigure() {
    transmitter.offerTopUps(isOn());
  }

  /** Answers a request. Returns false if it is about another session. */
  public boolean handleRequest(Request request, InetSocketAddress from, long nowNanos) {
    if (request.session() != transmitter.session()) {
      return false;
    }
    if (!isOn()) {
      return true;
    }
    if (!cookies.isValid(request, from, nowNanos)) {
      offer(terms(false, false), request, from, nowNanos);
      return true;
    }
    Client client = clients.admit(from, nowNanos);
    if (client == null) {
      offer(Terms.REFUSED, request, from, nowNanos);
    } else if (nowNanos >= client.nextServiceNanos) {
      client.loss = request.reception().loss();
      if (nowNanos >= client.nextOfferNanos) {
        client.nextOfferNanos = nowNanos + OFFER_NANOS;
        clients.classify(client, settings.get(), nowNanos);
        offer(terms(client.alone, client.isShort), request, from, nowNanos);
        client.isShort = false;
      }
      // Requests that piled up during a stall ask for the same packets, so only one is answered.
      client.nextServiceNanos = nowNanos + terms(false, false).intervalNanos() / 2;
      serve(client, request, from, nowNanos);
    }
    return true;
  }

  /** Returns the receivers that the group's parity is for: all but those that are served alone. */
  public List<Cohort> withoutThoseAlone(List<Cohort> cohorts, long nowNanos) {
    clients.forgetIdle(nowNanos);
    return isOn() ? clients.withoutThoseAlone(cohorts) : cohorts;
  }

  /** Returns for how long after the end of the stream requests may still come. */
  public long lingerNanos() {
    return isOn() && hasOffered ? settings.get().latencyNanos() : 0;
  }

  private boolean isOn() {
    return settings.get().unicastBudget() > 0;
  }

  private Terms terms(boolean alone, boolean isShort) {
    return Terms.of(
        alone,
        isShort,
        settings.get().latencyNanos(),
        timing.roundTripNanos(),
        timing.intervalNanos());
  }

  private void offer(Terms terms, Request request, InetSocketAddress to, long nowNanos) {
    hasOffered = true;
    transmitter.sendOffer(
        new Offer(
            request.token(),
            cookies.make(request, to, nowNanos),
            terms.alone(),
            (int) (terms.leadNanos() / 1_000_000),
            (int) (terms.intervalNanos() / 1_000_000)),
        to,
        nowNanos);
  }

  /**
   * Picks, from all that a client lacks, the heaviest packets that it can pay for, and sends those
   * of them that are due. So a light packet does not use up what a heavy one will soon need.
   */
  private void serve(Client client, Request request, InetSocketAddress to, long nowNanos) {
    SharedBudget.Account account = client.account;
    long first = log.position(request.lack().first());
    BitSet left = (BitSet) request.lack().lost().clone();
    long[] lost =
        left.stream()
            .filter(bit -> bit >= request.dueFrom())
            .mapToLong(bit -> first + bit)
            .filter(position -> position >= log.payloadStart() && position < log.end())
            .toArray();
    long neededBytes = Arrays.stream(lost).map(this::bytesToResend).sum();
    account.need((double) neededBytes + RESERVE_BYTES);
    earn(nowNanos);
    double affordableBytes = account.bytes();
    if (lost.length > 0 && neededBytes > affordableBytes) {
      lost = priorities.heaviestFirst(lost, request, settings.get(), nowNanos);
    }
    for (long position : lost) {
      affordableBytes -= bytesToResend(position);
      if (affordableBytes >= 0 && position < first + request.dueTo()) {
        Symbol symbol = log.symbol(position);
        Packet packet = new Packet(PacketLog.sequence(position), symbol.tag(), symbol.payload());
        if (transmitter.sendResend(new Resend(request.token(), packet), to, nowNanos)) {
          account.spend(bytesToResend(position));
        }
        left.clear((int) (position - first));
      }
    }
    client.isShort |= !left.get(request.dueFrom(), request.dueTo()).isEmpty();
    record(request, left);
  }

  private int bytesToResend(long position) {
    return log.symbol(position).payload().length + transmitter.resendOverheadBytes();
  }

  private void earn(long nowNanos) {
    SenderSettings now = settings.get();
    Transmitter.Totals sent = transmitter.totals();
    long recentPackets = log.end() - log.firstSentAfter(nowNanos - now.latencyNanos());
    double meanBytes = (double) sent.sourceBytes() / (double) Math.max(1, sent.sourcePackets());
    budget.earn(
        now.unicastBudget() * (double) (sent.sourceBytes() - creditedSourceBytes),
        RESERVE_BYTES + now.unicastBudget() * SAVED_LATENCIES * (double) recentPackets * meanBytes);
    creditedSourceBytes = sent.sourceBytes();
  }

  /** Enters what the client is left without in the record of damage, as if it had reported it. */
  private void record(Request request, BitSet left) {
    Lack lack = new Lack(false, request.lack().first(), left, List.of());
    damage.handleAnswer(
        new Report(request.session(), request.receiver(), 0, 0, 0, 1, request.reception(), lack),
        true);
  }
}
