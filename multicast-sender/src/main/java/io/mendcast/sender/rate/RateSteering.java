package io.mendcast.sender.rate;

import io.mendcast.protocol.steering.RateAdvice;
import io.mendcast.selection.Scheme;
import io.mendcast.sender.budget.PacedLink;
import io.mendcast.sender.schedule.Conditions;
import io.mendcast.sender.settings.SenderSettings;
import io.mendcast.sender.stream.DatagramSizes;
import java.util.function.Supplier;

/** Fits a live encoder to the link, of which a {@link RateSplit} gives the encoder its share. */
public final class RateSteering {
  /**
   * If the stream waits for longer than this share of the latency, repair is taking more than was
   * kept for it. The encoder then gets less, before it has to drop pictures.
   */
  private static final double EASY_BACKLOG = 0.08;

  /** About here the encoder drops pictures. By then it has lost half of its rate. */
  private static final double MAX_BACKLOG = 0.33;

  /** The wait is averaged over this long, so that one large frame changes little. */
  private static final double MEAN_NANOS = 300e6;

  /** What is sent on every path beside its lane, such as sound, is averaged over this long. */
  private static final double REPEATED_SECONDS = 2;

  private final Supplier<SenderSettings> settings;
  private final PacedLink link;
  private final Conditions conditions;
  private final RateSplit split;
  private double meanBacklog;
  private double repeatedRate;
  private long advisedNanos;

  public RateSteering(
      Supplier<SenderSettings> settings,
      DatagramSizes sizes,
      PacedLink link,
      Conditions conditions) {
    this.settings = settings;
    this.link = link;
    this.conditions = conditions;
    split = new RateSplit(sizes, link.headerBytes());
  }

  /** Returns what the sender would send with the encoder at its ceiling, in bit/s. */
  public double neededRate() {
    return split.linkRate(settings.get().encodedRate(), repairShare());
  }

  /** Returns a rate of the stream together with what its repair is likely to take. */
  public double withRepair(double rate) {
    return rate * (1 + repairShare());
  }

  /** {@code pacedNanos} is how long a picture would wait behind a large frame, before the link. */
  public RateAdvice advice(long pacedNanos, long nowNanos) {
    int frameBytes = settings.get().maxDatagramBytes() + link.headerBytes();
    double linkRate = frameBytes * 8e9 / link.costs().groupNanos(frameBytes);
    long backlogNanos = link.backlogNanos(nowNanos);
    double backlog = Math.min(MAX_BACKLOG, (double) backlogNanos / (double) link.latencyNanos());
    meanBacklog +=
        (backlog - meanBacklog) * Math.min(1, (double) (nowNanos - advisedNanos) / MEAN_NANOS);
    repeatedRate *= Math.exp((double) (advisedNanos - nowNanos) / 1e9 / REPEATED_SECONDS);
    repeatedRate += (double) link.takeRepeatedBits() / REPEATED_SECONDS;
    advisedNanos = nowNanos;
    double streamRate = split.streamRate(linkRate - repeatedRate, repairShare());
    return new RateAdvice(
        streamRate * (1 - 2 * Math.max(0, meanBacklog - EASY_BACKLOG)),
        linkRate,
        backlogNanos + pacedNanos);
  }

  /** Returns the rate that an advice leaves the encoder free to use; 0 while the stream waits. */
  public double freeRate(RateAdvice advice) {
    return meanBacklog > EASY_BACKLOG
        ? 0
        : Math.min(settings.get().encodedRate(), advice.streamRate());
  }

  private double repairShare() {
    SenderSettings now = settings.get();
    if (now.splitLanes() > 1) {
      return now.scheme() == Scheme.FEC ? now.repairBudget() : 0;
    }
    return RateSplit.repairShare(conditions.badLoss().rate(), now.repairBudget());
  }
}
