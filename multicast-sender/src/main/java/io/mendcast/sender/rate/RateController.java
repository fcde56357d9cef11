package io.mendcast.sender.rate;

import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/**
 * Reacts to what the panel finds. A cut for a queue stands. A cut for loss is a trial: if the loss
 * goes on as before, it was not the sender's doing, and the cut is taken back.
 */
final class RateController {
  /** A minority is followed down to this share of what the group would get without it. */
  private static final double FLOOR = 0.5;

  /** A trial lasts so many batches. More judges it better, and keeps a needless cut for longer. */
  private static final int TRIAL_BATCHES = 8;

  /** If the loss rises by this much during a trial, the link has got narrower still. */
  private static final double WORSE_LOSS = 0.3;

  /**
   * Loss may come of bursts alone, so a pace of this many times the mean rate is tried first. Less
   * would cut the stream, and with more the link would stand idle between frames, and seem slower
   * than it is.
   */
  private static final double EVEN_PACE = 1.25;

  /** A pace that was finite already is lowered to no less than this share for that. */
  private static final double PACE_STEP = 0.8;

  /** The longest wait for a queue to drain. The queue may have dropped much of what was sent. */
  private static final double MAX_DRAIN_SECONDS = 2.5;

  /** A cut whose effect is awaited. It {@code onlyEvens} if it is not below what was being sent. */
  private record Trial(Overuse cause, double rateBefore, boolean onlyEvens) {}

  private final Batches batches;
  private final Panel panel = new Panel();
  private final LinkEstimate estimate = new LinkEstimate();
  private @Nullable Trial trial;

  /** The estimate, as it would be if only majorities were followed. */
  private double groupRate = Double.POSITIVE_INFINITY;

  private long drainNanos;
  private long grownNanos;

  RateController(Batches batches) {
    this.batches = batches;
  }

  double rate() {
    return estimate.rate();
  }

  /** Returns, once, how long to send nothing so that a queue on the link drains. */
  long takeDrainNanos() {
    long nanos = drainNanos;
    drainNanos = 0;
    return nanos;
  }

  /** {@code neededRate} is what the sender would send with the encoder at its ceiling. */
  void handle(int receiver, Sample sample, double neededRate, long nowNanos) {
    panel.add(receiver, sample, Double.isFinite(rate()), nowNanos);
    Overuse shared = panel.ofMajority();
    double least = FLOOR * Math.min(groupRate, neededRate) / LinkEstimate.BACK_OFF;
    Overuse found = shared != null || rate() < least ? shared : panel.ofSlowestAbove(least);
    if (found != null && (trial == null || trial.onlyEvens || isWorse(found, trial.cause))) {
      cut(found);
      groupRate = shared != null ? estimate.capacity() : groupRate;
    } else if (trial != null) {
      judge(trial, panel.freshLoss(TRIAL_BATCHES));
    }
    // Time without reports proves nothing.
    long elapsedNanos = Math.min(nowNanos - grownNanos, 2 * Batches.BATCH_NANOS);
    grownNanos = nowNanos;
    // Growing on while a queue forms would make a short one overflow before it is certain.
    if (!panel.hintsAtQueue()) {
      estimate.grow((double) elapsedNanos / 1e9, batches.recentPeakRate(), neededRate);
    }
    groupRate = Math.max(groupRate, rate());
  }

  private static boolean isWorse(Overuse found, Overuse tried) {
    return found.sign() == Overuse.Sign.QUEUE || found.loss() > tried.loss() + WORSE_LOSS;
  }

  private void cut(Overuse cause) {
    if (cause.sign() == Overuse.Sign.QUEUE) {
      double queuedBits =
          batches.bitsAfter(cause.lastBatch()) * (1 - Math.max(0, cause.excessLoss()));
      drainNanos = (long) (1e9 * Math.min(MAX_DRAIN_SECONDS, queuedBits / cause.capacity()));
      trial = null;
      cutBelow(cause.capacity(), cause);
      batches.announceCongestion();
      return;
    }
    double evenPace = EVEN_PACE * cause.sentRate();
    boolean onlyEvens = trial == null && rate() > evenPace;
    trial = new Trial(cause, trial == null ? rate() : trial.rateBefore, onlyEvens);
    if (onlyEvens) {
      cutBelow(Double.isFinite(rate()) ? Math.max(evenPace, PACE_STEP * rate()) : evenPace, cause);
    } else {
      cutBelow(cause.capacity(), cause);
    }
  }

  private void judge(Trial ended, OptionalDouble loss) {
    if (loss.isEmpty()) {
      return;
    }
    trial = null;
    Overuse cause = ended.cause;
    if (loss.getAsDouble() < cause.loss() - cause.excessLoss() / 2) {
      batches.announceCongestion();
    } else if (ended.onlyEvens) {
      trial = new Trial(cause, ended.rateBefore, false);
      cutBelow(cause.capacity(), cause);
    } else {
      estimate.restore(ended.rateBefore);
      panel.acceptLoss();
    }
  }

  private void cutBelow(double capacity, Overuse cause) {
    estimate.cutBelow(capacity);
    panel.handleCut(cause, batches.cut());
  }
}
