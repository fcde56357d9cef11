package io.mendcast.sender.rate;

import io.mendcast.protocol.message.LinkReport;
import io.mendcast.protocol.steering.RateAdvice;
import io.mendcast.sender.budget.PacedLink;
import io.mendcast.sender.schedule.Conditions;
import io.mendcast.sender.schedule.Timing;
import io.mendcast.sender.settings.SenderSettings;
import io.mendcast.sender.stream.DatagramSizes;
import java.util.function.Supplier;

/**
 * Fits a live encoder to the link. Receivers report how each of the {@link Batches} arrived, the
 * {@link Panel} looks for overuse in that, and the {@link RateController} reacts. The sender paces
 * by the result, or by {@code --link-rate}, and {@link RateSplit} gives the encoder its share.
 */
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

  private final Supplier<SenderSettings> settings;
  private final Batches batches;
  private final PacedLink link;
  private final Timing timing;
  private final Conditions conditions;
  private final RateController controller;
  private final RateSplit split;
  private final boolean estimates;

  /** The first batch after a queue has drained, until it is heard of. */
  private long drainedBatch = Long.MAX_VALUE;

  private double meanBacklog;
  private long advisedNanos;

  public RateSteering(
      Supplier<SenderSettings> settings,
      DatagramSizes sizes,
      Batches batches,
      PacedLink link,
      Timing timing,
      Conditions conditions) {
    this.settings = settings;
    this.batches = batches;
    this.link = link;
    this.timing = timing;
    this.conditions = conditions;
    controller = new RateController(batches);
    split = new RateSplit(sizes, link.headerBytes());
    SenderSettings first = settings.get();
    estimates = first.steersEncoder() && first.feedback() && Double.isInfinite(first.linkRate());
  }

  /** Takes the size of the audience, of which a sample is asked to report on the link. */
  public void handleAudience(long receivers) {
    if (estimates) {
      batches.askPanel(Panel.bitsFor(receivers));
    }
  }

  public void handleReport(LinkReport report, long nowNanos) {
    if (!estimates) {
      return;
    }
    double neededRate = split.linkRate(settings.get().encodedRate(), repairShare());
    for (LinkReport.Reading reading : report.readings()) {
      Sample sample = batches.compare(reading);
      if (sample != null) {
        if (sample.batch() >= drainedBatch) {
          drainedBatch = Long.MAX_VALUE;
          timing.forgetRoundTrip();
        }
        controller.handle(reading.receiver(), sample, neededRate, nowNanos);
      }
    }
    link.setRate(controller.rate());
    long drainNanos = controller.takeDrainNanos();
    if (drainNanos > 0) {
      link.waitForQueue(drainNanos, nowNanos);
      drainedBatch = batches.cut();
    }
    timing.setRowNanos(link.nanosFor(settings.get().maxDatagramBytes()));
  }

  public RateAdvice advice(long nowNanos) {
    double linkRate = estimates ? controller.rate() : settings.get().linkRate();
    long backlogNanos = link.backlogNanos(nowNanos);
    double backlog = Math.min(MAX_BACKLOG, (double) backlogNanos / (double) timing.latencyNanos());
    meanBacklog +=
        (backlog - meanBacklog) * Math.min(1, (double) (nowNanos - advisedNanos) / MEAN_NANOS);
    advisedNanos = nowNanos;
    double streamRate = split.streamRate(linkRate, repairShare());
    return new RateAdvice(
        streamRate * (1 - 2 * Math.max(0, meanBacklog - EASY_BACKLOG)), linkRate, backlogNanos);
  }

  private double repairShare() {
    return RateSplit.repairShare(conditions.badLoss().rate(), settings.get().repairBudget());
  }
}
