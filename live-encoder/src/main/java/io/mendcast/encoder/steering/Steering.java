package io.mendcast.encoder.steering;

import io.mendcast.encoder.settings.EncoderSettings;
import io.mendcast.encoder.settings.EncoderStats.Cause;
import io.mendcast.encoder.settings.Recovery;
import io.mendcast.encoder.steering.FramePlan.Reference;
import io.mendcast.protocol.steering.DamageNews;
import io.mendcast.protocol.steering.Guidance;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Plans each frame from what receivers lack. For every picture it is given the news, and then
 * either plans the frame and is told how it came out, or is told that the picture is left out.
 */
public final class Steering {
  /** The layer of each frame in turn, for one, two and three layers. */
  private static final int[][] LAYERS = {{0}, {0, 1}, {0, 2, 1, 2}};

  /** Once a loss is given up, about so many more frames are sent before the recovery. */
  private static final int FRAMES_TO_REACT = 2;

  /**
   * A plan and its reason.
   *
   * @param cause why the frame is a key frame or a recovery; null for a usual frame
   * @param healed about how many receivers it rids of damage
   * @param arrivingBits a larger intra frame is unlikely to reach everyone; infinite if none need
   */
  public record Step(FramePlan plan, @Nullable Cause cause, double healed, double arrivingBits) {
    Step(FramePlan plan, @Nullable Cause cause, double healed) {
      this(plan, cause, healed, Double.POSITIVE_INFINITY);
    }
  }

  private final EncoderSettings settings;
  private final ReferenceLimits limits;
  private final double frameRate;
  private final DecoderMemory memory;
  private final List<Lane> lanes = new ArrayList<>();
  private final KeyFrames keyFrames;
  private final OneWayInterval oneWay;
  private final LossHistory history = new LossHistory();
  private final LayerChoice layerChoice = new LayerChoice();
  private final SmallGroup smallGroup = new SmallGroup();
  private final LostParts lostParts = new LostParts();
  private final FrameCosts costs = new FrameCosts();
  private final RecoveryChoice choice = new RecoveryChoice(history, costs);

  private DamageNews news = DamageNews.NONE;
  private long nowNanos;
  private long number;
  private int[] lanePattern = {0};
  private int framesSinceKey;
  private int layers;
  private int layerTurn;

  /** The frame of the middle layer, while the next one may refer to it. */
  private @Nullable Reference middle;

  /** Takes what the {@link FrameCoder} says of itself. */
  public Steering(
      EncoderSettings settings,
      ReferenceLimits limits,
      boolean holeCostsWholeFrame,
      double frameRate) {
    this.settings = settings;
    this.limits = limits;
    this.frameRate = frameRate;
    layers = Math.max(1, settings.layers());
    memory = new DecoderMemory(limits);
    keyFrames = new KeyFrames(holeCostsWholeFrame, (long) (1e9 / frameRate));
    oneWay = new OneWayInterval(settings.lanes(), settings.intraFramesAtKey(), frameRate);
    while (lanes.size() < settings.encoders()) {
      lanes.add(new Lane(memory, limits.reach()));
    }
  }

  /** Takes the news before a picture, and the video's rate in bit/s. */
  public void handleGuidance(Guidance guidance, double videoRate, long nowNanos) {
    this.nowNanos = nowNanos;
    news = guidance.damage();
    if (settings.recovery() == Recovery.AUTO) {
      smallGroup.handleNews(news);
    }
    costs.handleRate(videoRate / Byte.SIZE / frameRate);
    keyFrames.handleGuidance(guidance, nowNanos);
    lostParts.setConcealed(guidance.allConceal());
    for (DamageNews.Loss loss : news.losses()) {
      lostParts.handleLoss(loss.firstTs(), loss.lastTs());
      for (Lane lane : lanes) {
        long hit = lane.handleLoss(loss.receiver(), loss.firstTs(), loss.lastTs(), loss.weight());
        if (hit >= 0) {
          history.handleLoss(loss.receiver(), hit, number);
        }
      }
    }
  }

  /** Takes whether the rate can pay for another key frame like the last. If not, joiners wait. */
  public void handleKeyFrameAffordable(boolean affordable) {
    keyFrames.handleAffordable(affordable);
  }

  /** Takes what the {@link FrameCoder} says of its last intra frame. */
  public void handleIntraShortfall(double times) {
    oneWay.handleShortfall(times);
  }

  /** Makes the next frame a key frame. */
  public void restart() {
    keyFrames.restart();
  }

  /** Returns the layer that the next frame would be in. */
  public int nextLayer() {
    int[] turns = LAYERS[layers - 1];
    return turns[layerTurn % turns.length];
  }

  /** Notes that the picture is left out. The base layer's turn passes to the next one. */
  public void handleDropped() {
    layerTurn += nextLayer() > 0 ? 1 : 0;
  }

  /** Plans the next frame, which must then be coded. */
  public Step plan() {
    Cause due = keyFrames.due(keyIntervalNanos(), nowNanos);
    if (due == Cause.INTERVAL && followsAssumedLoss()) {
      oneWay.explain(news, costs, nowNanos);
    }
    if (due != null) {
      return planKeyFrame(due);
    }
    if (settings.separateLanes() && framesSinceKey < lanes.size()) {
      return new Step(planKey(nextLane()), null, 0);
    }
    int index = nextLane();
    Lane lane = lanes.get(index);
    Lane.Link last = lane.last();
    if (last == null) {
      return new Step(planBase(index, null), null, 0);
    }
    if (settings.recovery() == Recovery.INTRA_REFRESH && !lane.lacks().isEmpty()) {
      return lostParts.lacksStart()
          ? planKeyFrame(Cause.DAMAGE)
          : new Step(planBase(index, last.frame()), Cause.DAMAGE, lane.refresh());
    }
    long givenUp = giveUpFrom(lane);
    boolean recovers = givenUp <= last.frame().number();
    if (!recovers && nextLayer() > 0) {
      Reference reference = middle != null ? middle : last.frame();
      if (lane.canReferTo(reference)) {
        return new Step(planUpper(reference), null, 0);
      }
    }
    Reference reference =
        lane.latestBefore(givenUp, needsConfirmation() ? news.checkedTs() : Long.MAX_VALUE);
    if (reference == null && (lanes.size() == 1 || settings.recovery() == Recovery.KEYFRAME)) {
      return planKeyFrame(Cause.DAMAGE);
    }
    if (settings.choosesLayers()) {
      layerChoice.handleBaseFrame(
          smallGroup.recoversPromptly() ? 0 : lane.framesAfter(reference),
          1 + costs.intra() / Math.max(1, costs.usualBytes()));
      layers = layerChoice.layers();
    }
    double healed = lane.cutAfter(reference);
    return new Step(planBase(index, reference), recovers ? Cause.DAMAGE : null, healed);
  }

  /** Takes the planned frame's size, and the TS packets that carry it. */
  public void handleCoded(FramePlan plan, int bytes, long firstTs, long lastTs) {
    lanes.get(plan.lane()).add(plan, firstTs, lastTs);
    lostParts.handleCoded(plan, firstTs, lastTs);
    costs.handleFrame(plan, bytes);
    smallGroup.handleCoded(firstTs, bytes);
    middle = plan.layer() > 0 && plan.slot().kept() ? plan.asReference() : null;
    layerTurn = plan.layer() == 0 ? 1 : layerTurn + 1;
    framesSinceKey++;
    number++;
  }

  /** Returns whether the sender should ask after each frame who lacks it. */
  public boolean wantsQuickReports() {
    return needsConfirmation() || smallGroup.wantsQuickReports();
  }

  /** Returns whether frames are of no use as references until they are known to have arrived. */
  private boolean needsConfirmation() {
    return settings.recovery() == Recovery.RPS_ACK && news.heard();
  }

  /**
   * Returns what a loss that repair gives up would still cost, in frames: those until the recovery,
   * and the worth of that frame's bytes, or else all up to the next key frame.
   */
  public int lastingFrames() {
    double frames = keyFrames.framesUntilNext(keyIntervalNanos(), nowNanos) / lanes.size();
    if (recovers()) {
      long latencyFrames =
          1 + Math.round((double) settings.latency().toMillis() * frameRate / 1000);
      boolean intra = !settings.recovery().selectsReferences() || framesSinceKey <= latencyFrames;
      double bytes = intra ? costs.intra() : costs.predicted(latencyFrames);
      frames = Math.min(frames, FRAMES_TO_REACT + price() * bytes);
    }
    return (int) Math.round(frames);
  }

  private boolean recovers() {
    return settings.recovery().usesReports() && news.heard();
  }

  private long keyIntervalNanos() {
    Duration given = settings.keyFrameInterval();
    if (given != null) {
      return given.toNanos();
    }
    if (followsAssumedLoss()) {
      return oneWay.nanos(news, costs);
    }
    return recovers() ? keyFrames.steeredIntervalNanos() : KeyFrames.PLAIN_INTERVAL_NANOS;
  }

  /** IPLR ends damage with blocks, so it needs no further key frames. */
  private boolean followsAssumedLoss() {
    return settings.keyFrameInterval() == null
        && !news.heard()
        && settings.recovery() != Recovery.IPLR;
  }

  /** A recovery's bytes come out of the video's rate, so they cost the picture of everyone. */
  private double price() {
    return costs.price(news.receivers());
  }

  /** Returns the number of the frame from which on a lane's frames are no references any more. */
  private long giveUpFrom(Lane lane) {
    if (lane.lacks().isEmpty()) {
      return RecoveryChoice.NOTHING;
    }
    return switch (settings.recovery()) {
      case NONE, IPLR, INTRA_REFRESH -> RecoveryChoice.NOTHING;
      case KEYFRAME -> 0;
      case RPS_NACK, RPS_ACK, MOVING_REGION -> lane.firstLacked();
      case AUTO -> chooseRecovery(lane);
    };
  }

  private long chooseRecovery(Lane lane) {
    boolean servesAll = smallGroup.canServeAll();
    boolean intraAllowed = keyFrames.allowsOneForDamage(costs.intraSize(), servesAll, nowNanos);
    double framesLeft = keyFrames.framesUntilNext(keyIntervalNanos(), nowNanos);
    return servesAll
        ? RecoveryChoice.forAll(lane, intraAllowed)
        : choice.choose(lane, number, framesLeft, price(), intraAllowed);
  }

  /** With confirmations, lanes take turns, but one whose last frame is still unconfirmed waits. */
  private int nextLane() {
    if (settings.separateLanes()) {
      return (int) (number % lanes.size());
    }
    if (!needsConfirmation()) {
      return lanePattern[framesSinceKey % lanePattern.length];
    }
    Comparator<Lane> byLast = Comparator.comparingLong(Steering::lastTs);
    Lane oldest = lanes.stream().min(byLast).orElseThrow();
    boolean confirmed = lastTs(oldest) < news.checkedTs();
    return lanes.indexOf(confirmed ? oldest : lanes.stream().max(byLast).orElseThrow());
  }

  private static long lastTs(Lane lane) {
    Lane.Link last = lane.last();
    return last == null ? -1 : last.lastTs();
  }

  private Step planKeyFrame(Cause cause) {
    double healed = lanes.stream().mapToDouble(Lane::damagedReceivers).max().orElseThrow();
    keyFrames.handleKeyFrame(cause, nowNanos);
    framesSinceKey = 0;
    lanePattern = chooseLanePattern();
    FramePlan plan = planKey(settings.separateLanes() ? nextLane() : 0);
    if (cause != Cause.DAMAGE) {
      return new Step(plan, cause, healed);
    }
    return new Step(plan, cause, healed, smallGroup.arrivingBytes() * Byte.SIZE);
  }

  /** It empties the decoder's memory, so each other lane must go on with an intra frame. */
  private FramePlan planKey(int index) {
    lanes.forEach(lane -> lane.cutAfter(null));
    return new FramePlan(
        number, index, lanes.get(index).frames(), 0, true, memory.restart(number), null);
  }

  private FramePlan planBase(int index, @Nullable Reference reference) {
    Lane lane = lanes.get(index);
    Slot slot = memory.keepLasting(number, layers == 3, lane::isUsable);
    return new FramePlan(number, index, lane.frames(), 0, false, slot, reference, lostParts.take());
  }

  private FramePlan planUpper(Reference reference) {
    int layer = nextLayer();
    Slot slot = layer == layers - 1 ? memory.discard() : memory.keepBriefly(number);
    return new FramePlan(number, 0, lanes.get(0).frames(), layer, false, slot, reference);
  }

  private int[] chooseLanePattern() {
    if (lanes.size() == 1 || settings.takeTurns() || settings.separateLanes() || recovers()) {
      return LanePattern.inRuns(lanes.size(), lanes.size(), 1);
    }
    long nanos = Math.min(keyIntervalNanos(), KeyFrames.PLAIN_INTERVAL_NANOS);
    int frames = (int) Math.max(lanes.size(), Math.ceil(frameRate * (double) nanos / 1e9));
    return new LanePattern(
            lanes.size(), limits.shortTermSlots(), costs.packets(), news.lossRate(), news.burst())
        .best(frames);
  }
}
