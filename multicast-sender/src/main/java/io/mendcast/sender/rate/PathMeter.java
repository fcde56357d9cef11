package io.mendcast.sender.rate;

import io.mendcast.protocol.message.Beacon.Stamp;
import io.mendcast.protocol.message.LinkReport;
import io.mendcast.sender.budget.PacedLink;
import io.mendcast.sender.schedule.Timing;
import io.mendcast.sender.settings.SenderSettings;
import org.jspecify.annotations.Nullable;

/**
 * Measures the path. A panel of receivers reports how each of the {@link Batches} arrived. A {@link
 * PathEstimate} reads the hold and the rate from that, and for a live encoder a {@link
 * RateController} finds the rate instead.
 *
 * <p>The reports cost bytes. So a ready stream is measured only from when a round trip grows, for
 * as long as there is something to see.
 */
public final class PathMeter {
  /** A round trip that grows by this much starts a measurement. */
  private static final long SUSPECT_NANOS = 20_000_000;

  /** A measurement that finds nothing ends after this long. */
  private static final long MEASURING_NANOS = 4_000_000_000L;

  private final Batches batches;
  private final PacedLink link;
  private final Timing timing;
  private final boolean feedback;
  private final boolean encoded;
  private final boolean findsRate;
  private RateController controller;
  private PathEstimate estimate = new PathEstimate();
  private long measuringUntilNanos;
  private long usualTripNanos;

  /** The slower round trips of a path on which nothing was found. Jitter reaches up to here. */
  private long calmTripNanos;

  private long leastTripNanos = Long.MAX_VALUE;
  private long checkNanos;
  private boolean limited;
  private boolean hasDrained;
  private long heardNanos;

  /** The first batch after a queue has drained, until it is heard of. */
  private long drainedBatch = Long.MAX_VALUE;

  public PathMeter(SenderSettings settings, Batches batches, PacedLink link, Timing timing) {
    this.batches = batches;
    this.link = link;
    this.timing = timing;
    feedback = settings.feedback();
    encoded = settings.steersEncoder();
    findsRate = Double.isInfinite(settings.linkRate());
    controller = new RateController(batches);
  }

  /** Starts afresh, since the stream takes another path from now on. */
  public void forget() {
    controller = new RateController(batches);
    estimate = new PathEstimate();
    timing.forgetRoundTrip();
    usualTripNanos = 0;
    calmTripNanos = 0;
  }

  public @Nullable Hold hold() {
    return estimate.hold();
  }

  /**
   * Returns the rate to send at, in bit/s; infinite if no limit shows, or the user has stated one.
   */
  public double pace() {
    if (!findsRate) {
      return Double.POSITIVE_INFINITY;
    }
    return encoded ? controller.rate() : estimate.pace();
  }

  /** Returns the rate at which a queue was last seen to drain; infinite if none was. */
  public double capacity() {
    return encoded && findsRate && hold() == null ? controller.rate() : estimate.capacity();
  }

  /** Returns when the panel last reported. */
  public long heardNanos() {
    return heardNanos;
  }

  /** {@code neededRate} is what the sender would send with a live encoder at its ceiling. */
  public void handleReport(LinkReport report, double neededRate, long nowNanos) {
    for (LinkReport.Reading reading : report.readings()) {
      Sample sample = batches.compare(reading);
      if (sample == null) {
        continue;
      }
      heardNanos = nowNanos;
      estimate.add(reading.receiver(), sample, nowNanos);
      if (sample.batch() >= drainedBatch) {
        drainedBatch = Long.MAX_VALUE;
        timing.forgetRoundTrip();
      }
      if (encoded && findsRate && hold() == null) {
        controller.handle(reading.receiver(), sample, neededRate, nowNanos);
      }
    }
    drain(controller.takeDrainNanos(), nowNanos);
  }

  /** Brings the findings up to date, and asks a sample of so many receivers if there is cause. */
  public void update(long receivers, double streamRate, long nowNanos) {
    boolean wasLimited = limited;
    estimate.update(streamRate, nowNanos);
    if (hold() != null && Double.isFinite(controller.rate())) {
      // What it took for a narrow link is the access point, whose air is counted apart.
      controller = new RateController(batches);
    }
    long tripNanos = timing.quickestTripNanos();
    limited = Double.isFinite(capacity());
    if (findsRate && hold() == null && limited) {
      drainStandingQueue(tripNanos, wasLimited, nowNanos);
    }
    if (limited || hold() != null) {
      measuringUntilNanos = nowNanos + MEASURING_NANOS;
    } else if (nowNanos >= measuringUntilNanos) {
      measuringUntilNanos =
          tripNanos > calmTripNanos + SUSPECT_NANOS ? nowNanos + MEASURING_NANOS : 0;
      usualTripNanos = Math.min(usualTripNanos, tripNanos);
      calmTripNanos = Math.min(calmTripNanos, timing.roundTripNanos());
    } else if (nowNanos > measuringUntilNanos - MEASURING_NANOS / 8) {
      usualTripNanos = tripNanos;
      calmTripNanos = timing.roundTripNanos();
    }
    boolean measures = feedback && (encoded || nowNanos < measuringUntilNanos);
    batches.askPanel(measures ? Panel.bitsFor(receivers) : Stamp.NO_PANEL);
  }

  /** The samples miss a queue that stood throughout them, but the round trip shows it. */
  private void drainStandingQueue(long tripNanos, boolean known, long nowNanos) {
    leastTripNanos =
        Math.min(
            known ? leastTripNanos : Long.MAX_VALUE, tripNanos > 0 ? tripNanos : Long.MAX_VALUE);
    if ((known && nowNanos < checkNanos) || leastTripNanos == Long.MAX_VALUE) {
      return;
    }
    // What a drain has left is the path's own.
    usualTripNanos = hasDrained ? leastTripNanos : Math.min(usualTripNanos, leastTripNanos);
    hasDrained = leastTripNanos - usualTripNanos > SUSPECT_NANOS / 2;
    drain(hasDrained ? leastTripNanos - usualTripNanos : 0, nowNanos);
    leastTripNanos = Long.MAX_VALUE;
    checkNanos = nowNanos + MEASURING_NANOS / 2;
  }

  private void drain(long nanos, long nowNanos) {
    if (nanos > 0) {
      link.waitForQueue(nanos, nowNanos);
      drainedBatch = batches.cut();
    }
  }
}
