package io.mendcast.sender.path;

import io.mendcast.protocol.engine.Airtime;
import io.mendcast.protocol.message.Cohort;
import io.mendcast.protocol.message.Fallback.Subscribe;
import io.mendcast.protocol.message.LinkReport;
import io.mendcast.protocol.message.Reception;
import io.mendcast.protocol.peers.Roster;
import io.mendcast.sender.budget.LinkCosts;
import io.mendcast.sender.budget.PacedLink;
import io.mendcast.sender.budget.Spending;
import io.mendcast.sender.egress.Outlet;
import io.mendcast.sender.egress.Transmitter;
import io.mendcast.sender.rate.Hold;
import io.mendcast.sender.rate.PathMeter;
import io.mendcast.sender.rate.RateSteering;
import io.mendcast.sender.schedule.LossEstimate;
import io.mendcast.sender.schedule.Timing;
import io.mendcast.sender.settings.SenderSettings;
import io.mendcast.sender.unicast.Subscribers;
import io.mendcast.sender.unicast.TopUps;
import java.net.InetSocketAddress;
import java.util.function.Supplier;

/**
 * Acts on what the {@link PathMeter} finds. Ten times a second it decides how the stream travels,
 * what time on the link costs, whether top-ups are offered, and what an automatic latency is.
 */
public final class PathControl {
  private static final long REVIEW_NANOS = 100_000_000;

  /** The stream's rate is averaged over about this long. */
  private static final double MEAN_NANOS = 3e9;

  /**
   * A stream with a name is paused if nobody has answered by the first of these times, up to the
   * second. On a slow channel, it could otherwise keep its own listeners from finding it.
   */
  private static final long FIRST_ANSWER_NANOS = 500_000_000;

  private static final long FINDING_NANOS = 8_000_000_000L;

  /**
   * The panel reports twice a second. If it is silent this long, multicast may have taken all air.
   */
  private static final long STARVED_NANOS = 1_500_000_000;

  /** A round trip this long, together with this much loss, may be an access point's full queue. */
  private static final long FULL_QUEUE_NANOS = 500_000_000;

  private static final double OVERFLOW_LOSS = 0.15;

  /** Copies are admitted for as long as a live encoder would keep this rate, in bit/s. */
  private static final double LEAST_ENCODED_RATE = 500_000;

  private final Supplier<SenderSettings> settings;
  private final PathMeter meter;
  private final RateSteering steering;
  private final PacedLink link;
  private final Spending spending;
  private final Timing timing;
  private final Roster roster;
  private final Transmitter transmitter;
  private final Outlet outlet;
  private final TopUps topUps;
  private final Subscribers subscribers;
  private final MulticastSwitch multicast;
  private final LatencyChoice latency;
  private final PathLog log = new PathLog();
  private long startNanos = -1;
  private long reviewedNanos;
  private long nextNanos;

  private boolean hasAwaitedListener;
  private long countedBits;
  private double meanBits;
  private double meanNanos;
  private double largeFrameRate;

  public PathControl(
      Supplier<SenderSettings> settings,
      PathMeter meter,
      RateSteering steering,
      PacedLink link,
      Spending spending,
      Timing timing,
      Roster roster,
      Transmitter transmitter,
      Outlet outlet,
      TopUps topUps) {
    this.settings = settings;
    this.meter = meter;
    this.steering = steering;
    this.link = link;
    this.spending = spending;
    this.timing = timing;
    this.roster = roster;
    this.transmitter = transmitter;
    this.outlet = outlet;
    this.topUps = topUps;
    subscribers = new Subscribers(transmitter.session(), outlet);
    multicast =
        new MulticastSwitch(subscribers, outlet, settings.get().maxDatagramBytes() * 9 / 10);
    latency = new LatencyChoice(settings.get().latencyNanos());
  }

  public void handleLinkReport(LinkReport report, long nowNanos) {
    meter.handleReport(report, steering.neededRate(), nowNanos);
    setCosts();
  }

  public void handleSubscribe(Subscribe wish, InetSocketAddress from, long nowNanos) {
    if (settings.get().feedback()) {
      subscribers.handle(wish, from, multicast.isMulticasting(), nowNanos);
      setCosts();
    }
  }

  /** Ends the copy for a receiver that has stopped. */
  public void forget(long receiver) {
    subscribers.forget(receiver);
    setCosts();
  }

  /**
   * Reviews the path, if that is due. The stream and its heartbeats wake the sender often enough.
   */
  public void reviewIfDue(long nowNanos) {
    if (nowNanos < nextNanos) {
      return;
    }
    nextNanos = nowNanos + REVIEW_NANOS;
    startNanos = startNanos < 0 ? nowNanos : startNanos;
    measureStream(nowNanos);
    SenderSettings now = settings.get();
    long audience = roster.cohorts().stream().mapToLong(Cohort::receivers).sum();
    meter.update(audience, streamRate(), nowNanos);
    int copies = copiesThatFit();
    subscribers.review(Math.min(copies, copiesBesideGroup()), nowNanos);
    boolean wasMulticasting = multicast.isMulticasting();
    if (now.feedback() && copies > 0 && !now.isUnicast()) {
      pauseIfNeeded(audience, nowNanos);
    }
    multicast.review(steering.withRepair(neededRate()), audience, nowNanos);
    if (wasMulticasting != multicast.isMulticasting()) {
      meter.forget();
    }
    setCosts();
    Hold hold = multicast.isMulticasting() ? meter.hold() : null;
    long burstNanos = hold == null ? 0 : hold.burstNanosAt(largeFrameRate);
    timing.setHold(hold == null ? 0 : hold.periodNanos() - burstNanos, burstNanos);
    if (now.automatic().latency() && audience > 0) {
      // On a narrow link, a large frame needs its time, and so does the finding of a queue.
      long leastNanos = link.groupNanos(now.maxDatagramBytes()) > 0 ? now.latencyNanos() : 0;
      double loss =
          roster.cohorts().stream()
              .map(Cohort::mean)
              .filter(Reception::measured)
              .mapToDouble(Reception::loss)
              .max()
              .orElse(now.assumedLoss());
      long tripNanos = timing.unicastTripNanos();
      long quickestNanos = hold != null ? tripNanos : timing.quickestTripNanos();
      timing.setLatency(
          latency.update(timing.holdNanos(), tripNanos, quickestNanos, loss, leastNanos, nowNanos));
      link.setLatency(timing.latencyNanos());
    }
    topUps.review(audience, link.costs().resendCost(frameBytes()));
    log.handle(view(), now, nowNanos);
  }

  /** Takes the rate at which a large frame is leaving, in bit/s, or 0. A hold must allow for it. */
  public void setLargeFrameRate(double rate) {
    nextNanos = largeFrameRate == 0 && rate > 0 ? 0 : nextNanos;
    largeFrameRate = rate;
  }

  /** Has the next call review the path, since the settings have changed. */
  public void reviewSoon() {
    nextNanos = 0;
  }

  /** Returns how things stand. */
  public PathView view() {
    Hold hold = meter.hold();
    double multicastRate =
        multicast.isTooSlow()
            ? multicast.multicastRate()
            : hold == null ? Double.POSITIVE_INFINITY : hold.multicastRate();
    return new PathView(
        streamRate(),
        neededRate(),
        multicastRate,
        hold == null || !multicast.isMulticasting() ? 0 : hold.periodNanos(),
        Double.isFinite(settings.get().linkRate()) ? Double.POSITIVE_INFINITY : meter.capacity(),
        spending.isLinkFull(),
        multicast.isMulticasting(),
        multicast.isTooSlow(),
        subscribers.served().size(),
        subscribers.size() - subscribers.served().size(),
        subscribers.limit(),
        timing.latencyNanos());
  }

  private void pauseIfNeeded(long audience, long nowNanos) {
    SenderSettings now = settings.get();
    if (now.named() && !hasAwaitedListener && nowNanos - startNanos >= FIRST_ANSWER_NANOS) {
      hasAwaitedListener = true;
      if (audience == 0 && subscribers.size() == 0) {
        multicast.awaitListener(startNanos + FINDING_NANOS, nowNanos);
      }
    }
    Hold hold = meter.hold();
    boolean starved = hold != null && nowNanos - meter.heardNanos() > STARVED_NANOS;
    // Without a hold it may be a narrow wire, to which a live encoder adapts without a pause.
    double rate =
        hold != null
            ? Math.min(hold.multicastRate(), meter.capacity())
            : now.named() && !now.steersEncoder() ? meter.capacity() : Double.POSITIVE_INFINITY;
    double needed = hold != null ? steering.withRepair(neededRate()) : neededRate();
    if (starved || (!now.steersEncoder() && overflows(audience)) || rate < needed) {
      multicast.handleOverload(nowNanos);
    }
  }

  /** A full channel has no silences and a queue that never changes, so the meter finds nothing. */
  private boolean overflows(long audience) {
    return audience > 0
        && timing.quickestTripNanos() >= Math.min(FULL_QUEUE_NANOS, timing.latencyNanos())
        && LossEstimate.of(roster.cohorts()).typical().rate() > OVERFLOW_LOSS;
  }

  private void setCosts() {
    outlet.route(multicast.isMulticasting(), subscribers.served());
    Hold hold = multicast.isMulticasting() ? meter.hold() : null;
    // A queue that an access point's multicast waits in does not hold unicast up.
    double pace = hold != null ? Double.POSITIVE_INFINITY : meter.pace();
    link.setCosts(
        new LinkCosts(
            Math.min(settings.get().linkRate(), pace),
            hold != null || multicast.isTooSlow(),
            hold != null
                ? Math.min(hold.multicastRate(), meter.capacity())
                : multicast.multicastRate(),
            multicast.isMulticasting(),
            subscribers.served().size()));
    // Retries, requests and slow stations take air too. Only the round trip shows when it runs out.
    long queueNanos = timing.quickestTripNanos() - (hold == null ? 0 : hold.periodNanos());
    link.setFarQueue(link.costs().radio() ? Math.max(0, queueNanos) : 0);
    timing.setRowNanos(link.groupNanos(settings.get().maxDatagramBytes()));
  }

  /** A stated unicast budget pays for whole copies, parity included. Otherwise the air decides. */
  private int copiesThatFit() {
    SenderSettings now = settings.get();
    if (!now.automatic().copies()) {
      return (int) (now.unicastBudget() / (1 + now.repairBudget()));
    }
    double rate =
        now.steersEncoder() && multicast.isTooSlow()
            ? Math.min(LEAST_ENCODED_RATE, neededRate())
            : neededRate();
    double airEach =
        rate / Byte.SIZE / frameBytes() * (double) Airtime.unicastNanos(frameBytes()) / 1e9;
    int fit =
        (int) Math.max(1, Math.min(LinkCosts.USABLE_AIR / airEach, now.linkRate() / rate - 1));
    // The stream's rate varies, and a viewer should not come and go with it.
    int served = subscribers.served().size();
    return served <= fit + fit / 8 + 1 ? Math.max(fit, served) : fit;
  }

  /**
   * A ready stream cannot slow down. So a copy that a narrow link has no room for would make the
   * whole group lose packets.
   */
  private int copiesBesideGroup() {
    SenderSettings now = settings.get();
    if (now.steersEncoder() || !multicast.isMulticasting()) {
      return Integer.MAX_VALUE;
    }
    double streams =
        Math.min(now.linkRate(), meter.hold() == null ? meter.capacity() : Double.POSITIVE_INFINITY)
            / streamRate();
    int kept = Math.min(subscribers.served().size(), (int) (streams - 1));
    return Math.max(0, Math.max(kept, (int) (streams / PathView.COPY_MARGIN - 1)));
  }

  private void measureStream(long nowNanos) {
    Transmitter.Totals sent = transmitter.totals();
    long bits = Byte.SIZE * (sent.sourceBytes() + sent.sourcePackets() * link.headerBytes());
    // Otherwise a backlog would make the stream look slower, and so admit more copies.
    bits += transmitter.waitingPackets() * (bits / Math.max(1, sent.sourcePackets()));
    double elapsedNanos = countedBits == 0 ? 0 : (double) (nowNanos - reviewedNanos);
    double kept = Math.exp(-elapsedNanos / MEAN_NANOS);
    meanBits = meanBits * kept + (double) (bits - countedBits);
    meanNanos = meanNanos * kept + elapsedNanos;
    countedBits = bits;
    reviewedNanos = nowNanos;
  }

  /** Returns the stream's recent rate, in bit/s of Ethernet frames. */
  private double streamRate() {
    return meanBits * 1e9 / Math.max(REVIEW_NANOS, meanNanos);
  }

  /** Returns the same, or what a live encoder would make at its ceiling. */
  private double neededRate() {
    return Math.max(streamRate(), settings.get().encodedRate());
  }

  private int frameBytes() {
    return settings.get().maxDatagramBytes() + link.headerBytes();
  }
}
