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
import io.mendcast.selection.model.Allowance;
import io.mendcast.sender.budget.Spending;
import io.mendcast.sender.damage.DamageRecord;
import io.mendcast.sender.egress.Outlet;
import io.mendcast.sender.egress.Transmitter;
import io.mendcast.sender.schedule.Conditions;
import io.mendcast.sender.schedule.Timing;
import io.mendcast.sender.settings.SenderSettings;
import io.mendcast.sender.stream.PacketLog;
import io.mendcast.sender.unicast.Clients.Client;
import java.net.InetSocketAddress;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.Supplier;

/**
 * Answers receivers' requests for lost packets, at the price of time on the link. It takes no part
 * in the rounds: receivers ask by their own clocks, on the {@link Terms} that they are offered.
 */
public final class TopUps {
  /** While it asks, a client gets a fresh cookie and fresh terms this often. */
  private static final long OFFER_NANOS = 1_000_000_000;

  /** The share of {@link #strangers} that each review keeps, which forgets them in about 10 s. */
  private static final double KEPT_STRANGERS = 0.99;

  private final Supplier<SenderSettings> settings;
  private final PacketLog log;
  private final Timing timing;
  private final Conditions conditions;
  private final Spending spending;
  private final ResendChoice choice;
  private final DamageRecord damage;
  private final Transmitter transmitter;
  private final Outlet outlet;
  private final Cookies cookies = new Cookies();

  private final Clients clients;
  private final SharedLoss shared = new SharedLoss();
  private boolean on;

  /** How many requests have lately come without a cookie. They show a crowd before reports do. */
  private double strangers;

  private boolean hasOffered;

  public TopUps(
      Supplier<SenderSettings> settings,
      PacketLog log,
      Roster roster,
      Timing timing,
      Conditions conditions,
      Spending spending,
      ResendChoice choice,
      DamageRecord damage,
      Transmitter transmitter,
      Outlet outlet) {
    this.settings = settings;
    this.log = log;
    this.timing = timing;
    this.conditions = conditions;
    this.spending = spending;
    this.choice = choice;
    this.damage = damage;
    this.transmitter = transmitter;
    this.outlet = outlet;
    clients = new Clients(roster);
  }

  /**
   * Decides whether to offer top-ups. Left to itself, the sender offers them to an audience that it
   * has room for, unless they would only compete with parity for a full wire. A live encoder fills
   * any wire that has a limit, and a wire's limit is only ever measured when it is full.
   *
   * @param cost of one, in rows of parity
   */
  public void review(long audience, double cost) {
    SenderSettings now = settings.get();
    boolean mayHaveRoom =
        !now.steersEncoder() && (Double.isFinite(now.linkRate()) || timing.holdNanos() > 0);
    boolean full = mayHaveRoom ? spending.isLinkFull() : spending.isLinkLimited();
    boolean suits =
        Math.max((double) audience, strangers / 2) <= Clients.MAX && (cost < 1 || !full);
    strangers *= KEPT_STRANGERS;
    shared.review();
    if (cost < 1) {
      // What overflowed a slow access point says nothing of the path that follows.
      shared.clear();
    }
    clients.review();
    on = now.unicastBudget() > 0 && (suits || !now.automatic().unicastBudget());
    transmitter.offerTopUps(on);
    conditions.setTopUps(on ? Terms.of(false, false, cost < 1, timing).leadNanos() : 0, cost);
  }

  /** Answers a request. Returns false if it is about another session. */
  public boolean handleRequest(Request request, InetSocketAddress from, long nowNanos) {
    if (request.session() != transmitter.session()) {
      return false;
    }
    if (!on) {
      return true;
    }
    if (!cookies.isValid(request.cookie(), request.session(), request.receiver(), from, nowNanos)) {
      if (++strangers > 2 * Clients.MAX && settings.get().automatic().unicastBudget()) {
        on = false;
        transmitter.offerTopUps(false);
      }
      offer(terms(false, false), request, from, nowNanos);
      return true;
    }
    Client client = clients.admit(from, nowNanos);
    if (client == null) {
      offer(Terms.REFUSED, request, from, nowNanos);
    } else {
      client.id = request.receiver();
      client.loss = request.reception().loss();
      clients.classify(client, settings.get(), nowNanos);
      if (nowNanos >= client.nextOfferNanos
          || terms(client.alone, false).isMoreUrgentThan(client.terms)) {
        client.nextOfferNanos = nowNanos + OFFER_NANOS;

        client.terms = terms(client.alone, false);
        offer(terms(client.alone, client.isShort), request, from, nowNanos);
        client.isShort = false;
      }
      serve(client, request, from, nowNanos);
    }
    return true;
  }

  /** Frees the place of a receiver that has stopped. */
  public void forget(long receiver) {
    clients.forget(receiver);
  }

  /** Returns the receivers that the group's parity is for: all but those that are served alone. */
  public List<Cohort> withoutThoseAlone(List<Cohort> cohorts, long nowNanos) {
    clients.forgetIdle(nowNanos);
    return on ? clients.withoutThoseAlone(cohorts) : cohorts;
  }

  /** Returns for how long after the end of the stream requests may still come. */
  public long lingerNanos() {
    return on && hasOffered ? timing.latencyNanos() : 0;
  }

  private Terms terms(boolean alone, boolean isShort) {
    return Terms.of(alone, isShort, conditions.resendCost() < 1, timing);
  }

  private void offer(Terms terms, Request request, InetSocketAddress to, long nowNanos) {
    hasOffered = true;
    outlet.sendAnswer(
        new Offer(
            request.token(),
            cookies.make(request.session(), request.receiver(), to, nowNanos),
            terms.alone(),
            (int) (terms.leadNanos() / 1_000_000),
            (int) (terms.intervalNanos() / 1_000_000)),
        to,
        nowNanos);
  }

  /** Sends those of the packets worth resending that are due. */
  private void serve(Client client, Request request, InetSocketAddress to, long nowNanos) {
    // Requests that piled up during a stall ask for the same packets, which are sent only once.
    boolean piledUp = nowNanos < client.nextServiceNanos;
    long from = Math.max(log.payloadStart(), piledUp ? client.servedEnd : 0);
    long first = log.position(request.lack().first());
    long dueEnd = first + request.dueTo();
    if (piledUp && dueEnd <= from) {
      return;
    }
    long newlyDue = client.servedEnd;
    client.servedEnd = Math.min(dueEnd, log.end());
    client.nextServiceNanos =
        piledUp ? client.nextServiceNanos : nowNanos + terms(false, false).intervalNanos() / 2;
    BitSet left = (BitSet) request.lack().lost().clone();
    long[] lost =
        left.stream()
            .filter(bit -> bit >= request.dueFrom())
            .mapToLong(bit -> first + bit)
            .filter(position -> position >= from && position < log.end())
            .toArray();
    Arrays.stream(lost).filter(at -> at >= newlyDue && at < dueEnd).forEach(shared::handleRequest);
    Arrays.stream(lost).forEach(position -> client.lostResends.handleRequest(position, nowNanos));
    if (isLeftToParity(client)) {
      client.isShort = true;
      return;
    }
    int bytes = (int) Arrays.stream(lost).map(this::bytesToResend).max().orElse(1);
    Allowance allowance = spending.forResends(bytes, nowNanos);
    // A packet that is refused may be asked for again, but counts towards the price only once.
    ResendChoice.Demand demand =
        (position, worth) -> {
          if (position >= newlyDue && position < dueEnd) {
            spending.handleResendWanted(worth, bytesToResend(position));
          }
        };
    for (long position :
        choice.worthSending(lost, request, allowance, settings.get(), demand, nowNanos)) {
      if (position < dueEnd) {
        Symbol symbol = log.symbol(position);
        Packet packet = new Packet(PacketLog.sequence(position), symbol.tag(), symbol.payload());
        spending.spendOnResend(
            outlet.sendResend(new Resend(request.token(), packet), to, nowNanos));
        client.lostResends.handleResend(position, nowNanos + timing.roundTripNanos());
        left.clear((int) (position - first));
      }
    }
    if (!piledUp) {
      client.isShort |= !left.get(request.dueFrom(), request.dueTo()).isEmpty();
      record(request, left);
    }
  }

  /** Automatic top-ups stop where they would only fill a wire that is full already. */
  private boolean isLeftToParity(Client client) {
    return settings.get().automatic().unicastBudget()
        && conditions.resendCost() >= 1
        && (client.lostResends.isEvident()
            || (!client.alone && shared.isEvident(clients.size(), clients.worstLoss())));
  }

  private int bytesToResend(long position) {
    return log.symbol(position).payload().length + outlet.resendOverheadBytes();
  }

  /** Enters what the client is left without in the record of damage, as if it had reported it. */
  private void record(Request request, BitSet left) {
    Lack lack = new Lack(false, request.lack().first(), left, List.of());
    damage.handleAnswer(
        new Report(request.session(), request.receiver(), 0, 0, 0, 1, request.reception(), lack),
        true);
  }
}
