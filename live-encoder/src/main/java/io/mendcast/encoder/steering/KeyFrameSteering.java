package io.mendcast.encoder.steering;

import static java.util.Objects.requireNonNullElse;

import io.mendcast.encoder.settings.EncoderStats;
import io.mendcast.encoder.settings.EncoderStats.Cause;
import io.mendcast.protocol.steering.DamageNews;
import io.mendcast.protocol.steering.Guidance;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * Steers an encoder that can only be asked for a key frame, and answers some frames later. Nothing
 * caps the size of such a frame: that of a slide can take a second of the stream. So each must be
 * needed, and the last one must be paid for.
 */
public final class KeyFrameSteering {
  private static final double SECOND_NANOS = 1e9;

  /** A request that has brought no key frame within this time is made again. */
  private static final long PATIENCE_NANOS = 2_000_000_000;

  /** However few have damage, and however large a key frame is, they wait no longer than this. */
  private static final long LONGEST_DAMAGE_NANOS = 10_000_000_000L;

  /** Key frames for joiners, who have no picture at all, may take this share of the rate. */
  private static final double JOINER_SHARE = 0.5;

  /** All others may take this share. More would keep the picture of everyone blurred. */
  private static final double OTHER_SHARE = 0.25;

  private final double frameRate;
  private final @Nullable Duration interval;
  private final boolean endsDamage;
  private final KeyFrames keyFrames;
  private final FrameCosts costs = new FrameCosts();
  private final DecoderMemory memory = new DecoderMemory(new ReferenceLimits(1, 0, 1));
  private final Lane lane = new Lane(memory, 1);

  private DamageNews news = DamageNews.NONE;
  private double videoRate = 1;
  private long nowNanos;
  private long number;
  private long keyNanos;
  private int keyBytes;
  private @Nullable Cause asked;
  private long askedNanos;

  /** The frames that receivers have seen damaged since the last key frame, and for how long. */
  private double damagedFrames;

  private long damagedNanos;

  /**
   * Makes one for a stream that begins.
   *
   * @param interval the longest time without a key frame, or null to follow who needs one
   * @param endsDamage whether reports of damage may ask for one; if not, they come regularly
   */
  public KeyFrameSteering(double frameRate, @Nullable Duration interval, boolean endsDamage) {
    this.endsDamage = endsDamage;
    this.interval = interval;
    this.frameRate = frameRate;
    keyFrames = new KeyFrames(false, (long) (SECOND_NANOS / frameRate));
  }

  /** Takes the news, and the video's rate in bit/s. */
  public void handleGuidance(Guidance guidance, double videoRate, long nowNanos) {
    if (!lane.lacks().isEmpty()) {
      long nanos = nowNanos - this.nowNanos;
      damagedFrames += lane.damagedReceivers() * frameRate * (double) nanos / SECOND_NANOS;
      damagedNanos += nanos;
    }
    this.nowNanos = nowNanos;
    this.videoRate = videoRate;
    news = guidance.damage();
    costs.handleRate(videoRate / Byte.SIZE / frameRate);
    keyFrames.handleGuidance(guidance, nowNanos);
    for (DamageNews.Loss loss : news.losses()) {
      lane.handleLoss(loss.receiver(), loss.firstTs(), loss.lastTs(), loss.weight());
    }
  }

  /** Makes a key frame due at once, since the encoder's frames have nothing to refer to. */
  public void restart() {
    keyFrames.restart();
  }

  /** Tells whether to ask the encoder for a key frame now. It says so once for each. */
  public boolean pollRequest() {
    if (asked != null && nowNanos - askedNanos < PATIENCE_NANOS) {
      return false;
    }
    asked = need();
    askedNanos = nowNanos;
    return asked != null;
  }

  /** Takes a frame's size and its TS packets. For a key frame, it returns what that was for. */
  public EncoderStats.@Nullable Event handleCoded(
      boolean key, int bytes, long firstTs, long lastTs) {
    EncoderStats.Event event = null;
    if (key) {
      Cause cause = requireNonNullElse(asked, Cause.START);
      event = new EncoderStats.Event(number, nowNanos, cause, 0, lane.cutAfter(null), bytes);
      keyFrames.handleKeyFrame(cause, nowNanos);
      keyNanos = nowNanos;
      keyBytes = bytes;
      asked = null;
      damagedFrames = 0;
      damagedNanos = 0;
    }
    Lane.Link last = lane.last();
    Slot slot = key ? memory.restart(number) : memory.keepBriefly(number);
    lane.add(
        new FramePlan(number, 0, number, 0, key, slot, last == null ? null : last.frame()),
        firstTs,
        lastTs);
    number++;
    return event;
  }

  /**
   * Returns what a loss that repair gives up would cost, in frames: the wait, and the key frame.
   */
  public int lastingFrames() {
    double frames =
        heedsReports()
            ? Math.max(2 * keyFrameWorth(), framesIn(keyNanos + payNanos(OTHER_SHARE) - nowNanos))
            : framesIn(keyNanos + intervalNanos() - nowNanos);
    return (int) Math.max(1, Math.min(frames, framesIn(LONGEST_DAMAGE_NANOS)));
  }

  private @Nullable Cause need() {
    Cause due = keyFrames.due(intervalNanos(), nowNanos);
    if (due == Cause.JOINER
        && nowNanos - keyNanos < Math.min(payNanos(JOINER_SHARE), intervalNanos())) {
      return null;
    }
    return due == null && endsDamage && damageCallsForOne() ? Cause.DAMAGE : due;
  }

  /**
   * Damage waits until it has cost as much as the key frame will. Others may join or lose a frame
   * meanwhile, and share that key frame.
   */
  private boolean damageCallsForOne() {
    return (damagedFrames >= keyFrameWorth() || damagedNanos >= LONGEST_DAMAGE_NANOS)
        && nowNanos - keyNanos >= payNanos(OTHER_SHARE)
        && keyFrames.allowsOneForDamage(costs.intraSize(), false, nowNanos);
  }

  /** Returns what the bytes of a key frame are worth, in damaged frames over all receivers. */
  private double keyFrameWorth() {
    return costs.price(news.receivers()) * Math.max(1, keyBytes);
  }

  private boolean heedsReports() {
    return endsDamage && news.heard();
  }

  private long intervalNanos() {
    if (interval != null) {
      return interval.toNanos();
    }
    // Without reports nobody can ask, so key frames come as often as the rate can afford.
    long leastNanos =
        heedsReports() ? keyFrames.steeredIntervalNanos() : KeyFrames.PLAIN_INTERVAL_NANOS;
    return Math.max(leastNanos, payNanos(OTHER_SHARE));
  }

  /** Returns how long a share of the rate takes to pay for the last key frame. */
  private long payNanos(double share) {
    double nanos = SECOND_NANOS * keyBytes * Byte.SIZE / (share * videoRate);
    return (long) Math.min(nanos, LONGEST_DAMAGE_NANOS);
  }

  private double framesIn(long nanos) {
    return frameRate * (double) nanos / SECOND_NANOS;
  }
}
