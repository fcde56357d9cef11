package io.mendcast.sender;

import static com.google.common.base.Preconditions.checkState;

import io.mendcast.codec.FrameDropper;
import io.mendcast.codec.StreamAnalyzer;
import io.mendcast.codec.frames.Frame;
import io.mendcast.codec.frames.StreamListener;
import io.mendcast.codec.ts.Content;
import io.mendcast.codec.ts.TsFramer;
import io.mendcast.protocol.engine.Datagram;
import io.mendcast.protocol.engine.SendingEngine;
import io.mendcast.protocol.message.Feedback;
import io.mendcast.protocol.message.Hello;
import io.mendcast.protocol.message.Message;
import io.mendcast.protocol.message.Report;
import io.mendcast.protocol.wire.Rejection;
import io.mendcast.protocol.wire.Wire;
import java.net.InetSocketAddress;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The sender engine: it sends the stream as it comes, and repairs it within a budget. */
public final class Sender implements SendingEngine {
  private static final Logger LOG = LoggerFactory.getLogger(Sender.class);

  private final Wire wire;
  private final Counters counters = new Counters();
  private final Frames frames = new Frames();
  private final Audience audience = new Audience();
  private final TsFramer framer;
  private final StreamAnalyzer analyzer = new StreamAnalyzer(new Findings());
  private final Packetizer packetizer;
  private final Budget budget;
  private final boolean feedback;
  private final Timing timing;
  private final Windows windows;
  private final Transmitter transmitter;
  private final RepairPlanner planner;
  private final Throttle throttle;
  private final Monitor monitor;
  private final Rounds rounds;
  private SenderSettings settings;

  /** The time of the call in progress, for the callbacks that it leads to. */
  private long nowNanos = -1;

  private boolean ended;

  /** The seed must differ at each start: the session id comes from it. */
  public Sender(SenderSettings settings, Wire wire, long seed) {
    this.wire = wire;
    SplittableRandom random = new SplittableRandom(seed);
    long latencyNanos = settings.latencyNanos();
    Sizes sizes = Sizes.of(settings.maxDatagramBytes(), wire);
    PacketLog log = new PacketLog();
    budget = new Budget(settings.repairBudget(), latencyNanos);
    packetizer = new Packetizer(sizes.tsPackets(), latencyNanos, this::handlePacket);
    framer =
        new TsFramer(
            settings.dropFrames()
                ? new FrameDropper(new Trade(), this::handleTsPacket)
                : this::handleTsPacket);
    feedback = settings.feedback();
    timing = new Timing(latencyNanos);
    windows = new Windows(log, timing, settings.maxDatagramBytes());
    transmitter = new Transmitter(settings, wire, random.nextInt(), log, budget, counters);
    throttle = new Throttle(settings.feedbackShare(), audience.roster());
    planner = new RepairPlanner(settings, sizes, log, frames, timing, budget, audience, random);
    monitor = new Monitor(log, frames, timing, audience.roster());
    rounds =
        new Rounds(
            settings.feedback(),
            windows,
            timing,
            audience,
            throttle,
            planner,
            transmitter,
            monitor);
    reconfigure(settings);
  }

  /**
   * Takes over the budget, scheme, objective, weights and assumed loss. The rest needs a restart.
   */
  public void reconfigure(SenderSettings settings) {
    this.settings = settings;
    budget.setShare(settings.repairBudget());
    timing.setRepairsOnRequest(feedback && settings.scheme().usesFeedback());
    planner.reconfigure(settings);
  }

  @Override
  public void handleInput(byte[] bytes, int offset, int length, long nowNanos) {
    checkState(!ended, "input after its end");
    setTime(nowNanos);
    framer.accept(bytes, offset, length);
  }

  @Override
  public void handleEndOfInput(long nowNanos) {
    setTime(nowNanos);
    framer.finish();
    analyzer.finish();
    packetizer.flush(nowNanos);
    ended = true;
    windows.handleEnd();
    planner.handleEnd();
    transmitter.announceEnd();
  }

  @Override
  public void handleDatagram(byte[] datagram, InetSocketAddress from, long nowNanos) {
    setTime(nowNanos);
    try {
      Message message = wire.decode(datagram);
      if (message instanceof Hello hello) {
        handleHello(hello, from);
      } else if (message instanceof Feedback answer
          && answer.session() == transmitter.session()
          && rounds.handleAnswer(answer, nowNanos)) {
        counters.feedback++;
        monitor.handleSpeaker(answer.speaker(), from);
        if (answer instanceof Report report) {
          throttle.handleReport(report, datagram.length);
        }
      } else {
        counters.rejected++;
      }
    } catch (Rejection rejection) {
      counters.rejected += rejection.isJunk() ? 1 : 0;
    }
  }

  @Override
  public void handleWake(long nowNanos) {
    setTime(nowNanos);
    if (nowNanos >= packetizer.flushNanos()) {
      packetizer.flush(nowNanos);
    }
    rounds.advance(nowNanos);
    transmitter.sendHeartbeatIfDue(nowNanos);
  }

  @Override
  public @Nullable Datagram pollDatagram() {
    return transmitter.pollDatagram();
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
        packetizer.flushNanos(), Math.min(rounds.nextWakeNanos(), transmitter.heartbeatNanos()));
  }

  @Override
  public boolean isFinished() {
    return ended && rounds.isIdle() && transmitter.isEndAnnounced();
  }

  /** Returns the totals so far. */
  public SenderStats stats() {
    return counters.snapshot(audience.roster(), framer.skippedBytes());
  }

  /** Returns how things stand. The first call starts the bookkeeping, so it shows no windows. */
  public SenderView view(long nowNanos) {
    return monitor.view(settings, nowNanos);
  }

  private void handleHello(Hello hello, InetSocketAddress from) {
    counters.feedback++;
    if (hello.leaving()) {
      audience.leave(hello.speaker());
    } else {
      transmitter.sendWelcome(hello, from);
    }
  }

  private void setTime(long nanos) {
    if (nowNanos < 0) {
      transmitter.start(nanos);
      rounds.advance(nanos);
    }
    nowNanos = nanos;
  }

  private void handleTsPacket(byte[] bytes, int offset) {
    packetizer.add(bytes, offset, analyzer.accept(bytes, offset), nowNanos);
  }

  private void handlePacket(byte[] payload, Content[] contents, long sentNanos) {
    timing.handlePacket(sentNanos);
    throttle.earn(payload.length);
    transmitter.sendSource(payload, contents, sentNanos);
  }

  /** Trades frames for parity. */
  private final class Trade implements FrameDropper.Policy {
    @Override
    public boolean drops(double usualBytes) {
      boolean drops = planner.isWorthAFrame(usualBytes);
      if (drops) {
        monitor.handleFrame(true);
      }
      return drops;
    }

    @Override
    public void dropped() {
      counters.droppedBytes += TsFramer.PACKET_BYTES;
      budget.earnUnsent(TsFramer.PACKET_BYTES);
    }
  }

  private final class Findings implements StreamListener {
    @Override
    public void onFrame(Frame frame) {
      frames.add(frame);
      monitor.handleFrame(false);
      if (frame.isKey()) {
        windows.handleGopStart(nowNanos);
      }
    }

    @Override
    public void onNotice(String notice) {
      LOG.info("{}", notice);
    }
  }
}
