package io.mendcast.sender;

import static com.google.common.base.Preconditions.checkState;

import io.mendcast.codec.FrameDropper;
import io.mendcast.codec.StreamAnalyzer;
import io.mendcast.codec.frames.Frame;
import io.mendcast.codec.ts.Content;
import io.mendcast.codec.ts.TsFramer;
import io.mendcast.codec.ts.TsSink;
import io.mendcast.protocol.engine.Datagram;
import io.mendcast.protocol.engine.SendingEngine;
import io.mendcast.protocol.message.Beacon.Stamp;
import io.mendcast.protocol.message.Cohort;
import io.mendcast.protocol.peers.Roster;
import io.mendcast.protocol.steering.Encoded;
import io.mendcast.protocol.steering.Guidance;
import io.mendcast.protocol.steering.RateAdvice;
import io.mendcast.protocol.wire.Rejection;
import io.mendcast.protocol.wire.Wire;
import io.mendcast.sender.budget.PacedLink;
import io.mendcast.sender.budget.Spending;
import io.mendcast.sender.damage.DamageRecord;
import io.mendcast.sender.egress.FramePacer;
import io.mendcast.sender.egress.Outlet;
import io.mendcast.sender.egress.ParityQueue;
import io.mendcast.sender.egress.Transmitter;
import io.mendcast.sender.feedback.Assessor;
import io.mendcast.sender.feedback.DamageWatch;
import io.mendcast.sender.feedback.OldReceivers;
import io.mendcast.sender.feedback.Poller;
import io.mendcast.sender.feedback.ReportFlags;
import io.mendcast.sender.feedback.ReportThinning;
import io.mendcast.sender.keyframes.JoinDetector;
import io.mendcast.sender.keyframes.KeyFrameDemand;
import io.mendcast.sender.keyframes.LastingDamage;
import io.mendcast.sender.path.PathControl;
import io.mendcast.sender.rate.Batches;
import io.mendcast.sender.rate.PathMeter;
import io.mendcast.sender.rate.RateSteering;
import io.mendcast.sender.repair.FrameDropPolicy;
import io.mendcast.sender.repair.ProblemBuilder;
import io.mendcast.sender.repair.RepairPlanner;
import io.mendcast.sender.schedule.Conditions;
import io.mendcast.sender.schedule.LossEstimate;
import io.mendcast.sender.schedule.Timing;
import io.mendcast.sender.schedule.Windows;
import io.mendcast.sender.settings.SenderSettings;
import io.mendcast.sender.start.QuickStarts;
import io.mendcast.sender.stream.DatagramSizes;
import io.mendcast.sender.stream.FrameEnds;
import io.mendcast.sender.stream.LoggingListener;
import io.mendcast.sender.stream.PacketLog;
import io.mendcast.sender.stream.Packetizer;
import io.mendcast.sender.stream.SentFrames;
import io.mendcast.sender.stream.TsRange;
import io.mendcast.sender.unicast.ResendChoice;
import io.mendcast.sender.unicast.TopUps;
import io.mendcast.sender.view.Audience;
import io.mendcast.sender.view.SenderStats;
import io.mendcast.sender.view.SenderView;
import io.mendcast.sender.view.ViewBuilder;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The sender engine: it sends the stream as it comes, and repairs it within a budget. */
public final class Sender implements SendingEngine {

  private final Wire wire;
  private final Roster roster;
  private final SentFrames frames = new SentFrames();
  private final PacketLog log = new PacketLog();
  private final KeyFrameDemand keyFrames = new KeyFrameDemand();
  private final ReportFlags flags = new ReportFlags();
  private final LastingDamage lastingDamage = new LastingDamage();
  private final JoinDetector joins;
  private final DamageRecord damage;
  private final TsFramer framer;
  private final StreamAnalyzer analyzer;
  private final Packetizer packetizer;
  private final FrameEnds frameEnds;
  private final FramePacer pacer;
  private final Spending spending;
  private final PacedLink link;
  private final Timing timing;
  private final Conditions conditions;
  private final Windows windows;
  private final Transmitter transmitter;
  private final ReportThinning thinning;
  private final DamageWatch watch;

  private final OldReceivers oldReceivers;
  private final FrameDropPolicy dropPolicy;
  private final Rounds rounds;
  private final RateSteering rate;
  private final TopUps topUps;
  private final QuickStarts starts;
  private final PathControl path;
  private final Outlet outlet;
  private final ViewBuilder views;
  private final Inbox inbox;
  private SenderSettings settings;

  /** The time of the call in progress, for the callbacks that it leads to. */
  private long nowNanos = -1;

  private boolean ended;

  /** Until when it stays after the end of the stream, for top-ups of the last packets. */
  private long lingerUntilNanos;

  private long feedbackPackets;
  private long rejected;
  private long savedBytes;

  /** The seed must differ at each start: the session id comes from it. */
  public Sender(SenderSettings settings, Wire wire, long seed) {
    this.settings = settings;
    this.wire = wire;
    analyzer = new StreamAnalyzer(new LoggingListener(this::handleFrame, settings.steersEncoder()));
    Supplier<SenderSettings> current = () -> this.settings;
    SplittableRandom random = new SplittableRandom(seed);
    long latencyNanos = settings.latencyNanos();
    int stampBytes = settings.steersEncoder() || settings.feedback() ? Stamp.BYTES : 0;
    DatagramSizes sizes =
        DatagramSizes.of(settings.maxDatagramBytes() - stampBytes, wire, settings.compact());

    link = new PacedLink(settings);
    Batches batches = new Batches(settings, link.headerBytes());
    outlet = new Outlet(settings.group(), wire, link, batches);
    Audience audience = new Audience(outlet);
    roster = audience.roster();
    spending = new Spending(current, link, sizes);
    timing = new Timing(latencyNanos, link.groupNanos(settings.maxDatagramBytes()));
    conditions = new Conditions(current, timing, spending, roster);
    windows = new Windows(log, timing, conditions, settings.maxDatagramBytes());
    if (settings.steersEncoder()) {
      windows.reachFarther();
    }
    damage = new DamageRecord(log, frames, roster, latencyNanos);
    transmitter =
        new Transmitter(
            settings, wire, random.nextInt(), log, spending, link, timing, batches, outlet);

    thinning = new ReportThinning(settings.feedbackShare(), roster);
    watch = new DamageWatch(current, log, conditions, damage.givenUp());
    Poller poller =
        new Poller(log, roster, thinning, timing, conditions, damage, watch, transmitter);
    oldReceivers = new OldReceivers(settings, transmitter);
    Assessor assessor = new Assessor(log, spending, conditions, damage);
    ParityQueue parity = new ParityQueue(timing, conditions, transmitter, damage);
    ProblemBuilder problems =
        new ProblemBuilder(current, sizes, log, frames, conditions, damage, timing, spending);
    RepairPlanner planner =
        new RepairPlanner(current, timing, conditions, problems, parity, random);
    rounds = new Rounds(windows, timing, conditions, poller, assessor, watch, planner, parity);
    ResendChoice pick = new ResendChoice(log, frames, damage, conditions);
    topUps =
        new TopUps(
            current, log, roster, timing, conditions, spending, pick, damage, transmitter, outlet);
    conditions.sizeParityFor(cohorts -> topUps.withoutThoseAlone(cohorts, nowNanos));
    starts = new QuickStarts(current, analyzer::programs, log, spending, link, transmitter, outlet);
    rate = new RateSteering(current, sizes, link, conditions);
    PathMeter meter = new PathMeter(settings, batches, link, timing);
    path =
        new PathControl(
            current, meter, rate, link, spending, timing, roster, transmitter, outlet, topUps);
    joins = new JoinDetector(log, roster, keyFrames, latencyNanos);
    views = new ViewBuilder(timing, conditions, audience, damage, this::stats);
    inbox = new Inbox(transmitter, poller, oldReceivers, topUps, starts, path, joins, flags, views);

    packetizer =
        new Packetizer(sizes.payloadBuilder(settings.compact()), latencyNanos, this::handlePacket);
    frameEnds = new FrameEnds(packetizer, timing::latencyNanos);
    dropPolicy = new FrameDropPolicy(spending, conditions, sizes, () -> nowNanos);
    TsSink kept = this::handleTsPacket;
    framer = new TsFramer(settings.dropFrames() ? new FrameDropper(dropPolicy, kept) : kept);
    TsSink framed = (bytes, offset) -> framer.accept(bytes, offset, TsFramer.PACKET_BYTES);
    // The framer may hold a packet back, until its lane is no longer known.
    TsSink paced = settings.splitLanes() > 1 ? kept : framed;
    pacer = new FramePacer(link, settings.encodedRate(), paced, this::handleFrameEnd);
  }

  /**
   * Takes over the budgets, scheme, objective, weights and assumed loss. The rest needs a restart.
   */
  public void reconfigure(SenderSettings settings) {
    this.settings = settings;
    spending.reconfigure();
    path.reviewSoon();
  }

  @Override
  public void handleInput(byte[] bytes, int offset, int length, long nowNanos) {
    checkState(!ended, "input after its end");
    setTime(nowNanos);
    framer.accept(bytes, offset, length);
  }

  @Override
  public void handleEncoded(Encoded encoded, long nowNanos) {
    checkState(!ended, "input after its end");
    setTime(nowNanos);
    pacer.add(encoded, nowNanos);
  }

  @Override
  public Guidance guidance(long nowNanos) {
    setTime(nowNanos);
    int receivers = Math.max(conditions.loss().receivers(), roster.size());
    // A live encoder has cheaper ways to end damage than a key frame.
    if (!settings.steersEncoder()
        && lastingDamage.callsForKeyFrame(damage.damagedReferenceTs(), nowNanos)) {
      keyFrames.handleNeed(Long.MAX_VALUE, nowNanos);
    }
    RateAdvice advice = rate.advice(pacer.backlogNanos(), nowNanos);
    spending.setEncoderRate(rate.freeRate(advice));
    return new Guidance(
        advice,
        pacer.forEncoder(watch.takeNews(receivers, nowNanos)),
        keyFrames.count(),
        flags.needRegularKeyFrames(nowNanos),
        flags.allConceal(nowNanos));
  }

  @Override
  public void handleEndOfInput(long nowNanos) {
    setTime(nowNanos);
    pacer.flush();
    framer.finish();
    analyzer.finish();
    packetizer.flush(nowNanos);
    ended = true;
    lingerUntilNanos = nowNanos + topUps.lingerNanos();
    endOnceSent();
  }

  @Override
  public void handleDatagram(byte[] datagram, InetSocketAddress from, long nowNanos) {
    setTime(nowNanos);
    try {
      if (inbox.handle(wire.decode(datagram), datagram.length, from, nowNanos)) {
        feedbackPackets++;
      } else {
        rejected++;
      }
    } catch (Rejection rejection) {
      rejected += rejection.isJunk() ? 1 : 0;
    }
  }

  @Override
  public void handleWake(long nowNanos) {
    setTime(nowNanos);
    pacer.sendDue(nowNanos);
    if (nowNanos >= packetizer.flushNanos()) {
      packetizer.flush(nowNanos);
    }
    rounds.advance(nowNanos);
    transmitter.sendDue(nowNanos);
    endOnceSent();
    oldReceivers.probeIfDue(nowNanos);
  }

  @Override
  public @Nullable Datagram pollDatagram() {
    return outlet.pollDatagram();
  }

  @Override
  public void recycle(byte[] datagram) {
    wire.recycle(datagram);
  }

  @Override
  public long nextWakeNanos() {
    if (isFinished()) {
      return NEVER;
    }
    return Math.min(
        Math.min(Math.min(pacer.dueNanos(), packetizer.flushNanos()), oldReceivers.nextWakeNanos()),
        Math.min(rounds.nextWakeNanos(), transmitter.dueNanos()));
  }

  @Override
  public boolean isFinished() {
    return ended && rounds.isIdle() && transmitter.isEndAnnounced() && nowNanos >= lingerUntilNanos;
  }

  /** See {@link Transmitter#tapPackets}. */
  public void tapPackets(Consumer<byte[]> reader) {
    transmitter.tapPackets(reader);
  }

  /** Returns the totals so far. */
  public SenderStats stats() {
    Transmitter.Totals sent = transmitter.totals();
    List<Cohort> cohorts = roster.heardCohorts();
    LossEstimate loss = LossEstimate.of(cohorts);
    return new SenderStats(
        sent.sourcePackets(),
        sent.sourceBytes(),
        sent.repairPackets(),
        sent.repairBytes(),
        sent.unicastPackets(),
        sent.unicastBytes(),
        sent.heartbeats(),
        feedbackPackets,
        cohorts.stream().mapToLong(Cohort::receivers).sum(),
        roster.proxies().size(),
        loss.meanLoss(),
        loss.meanResidual(),
        rejected,
        framer.skippedBytes(),
        dropPolicy.droppedBytes(),
        savedBytes,
        oldReceivers.count(),
        views.receiversGone(),
        inbox.poller().refused(),
        sent.notSent());
  }

  /** Returns how things stand. */
  public SenderView view(long nowNanos) {
    return views.view(settings, path.view(), dropPolicy.droppedShare(), nowNanos);
  }

  /** The stream is over once the input has ended and its last packet has left. */
  private void endOnceSent() {
    if (ended && transmitter.waitingPackets() == 0 && !transmitter.hasEnded()) {
      windows.handleEnd();
      spending.handleEnd();
      transmitter.announceEnd();
      oldReceivers.handleEnd();
    }
  }

  private void setTime(long nanos) {
    if (nowNanos < 0) {
      transmitter.start(nanos);
      rounds.advance(nanos);
    }
    nowNanos = nanos;
    path.setLargeFrameRate(pacer.rate());
    windows.setInLargeFrame(pacer.rate() > 0);
    path.reviewIfDue(nanos);
    inbox.review(nanos);
    damage.setLatency(timing.latencyNanos());
  }

  private void handleFrameEnd(Encoded encoded) {
    frameEnds.handleFrame(encoded, conditions.typicalLoss().rate(), nowNanos);
    frames.expectDamageFor(encoded.lastingFrames());
    // Lanes take turns at the rows of parity, so a window should hold all of them.
    if ((encoded.confirm() && settings.splitLanes() == 1)
        || frameEnds.closesWindow(windows.dueNanos())) {
      windows.cut(transmitter.waitingPackets());
    }
  }

  private void handleTsPacket(byte[] bytes, int offset) {
    Content content = analyzer.accept(bytes, offset);
    starts.handleTsPacket(bytes, offset, content, nowNanos);
    packetizer.setLane(pacer.lane(), nowNanos);
    packetizer.add(bytes, offset, content, nowNanos);
  }

  private void handlePacket(byte[] payload, TsRange carried, long sentNanos) {
    spending.earnUnsent((double) (packetizer.savedBytes() - savedBytes));
    savedBytes = packetizer.savedBytes();
    timing.handlePacket(sentNanos);
    joins.handlePacket(sentNanos);
    thinning.earn(payload.length);
    transmitter.sendSource(payload, carried, sentNanos);
  }

  private void handleFrame(Frame frame) {
    frames.add(frame);
    dropPolicy.handleFrameSent();
    if (frame.isKey()) {
      starts.handleKeyFrame(frame);
      lastingDamage.handleKeyFrame(frame.firstPacket());
      keyFrames.handleKeyFrame(log.end() + transmitter.waitingPackets());
      windows.handleGopStart(transmitter.waitingPackets(), nowNanos);
    }
  }
}
