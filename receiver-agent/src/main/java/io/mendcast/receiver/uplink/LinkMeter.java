package io.mendcast.receiver.uplink;

import io.mendcast.protocol.message.Beacon.Stamp;
import io.mendcast.protocol.message.LinkReport;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Measures how late and how fast each batch of stamped datagrams arrives. */
public final class LinkMeter {
  /** Far more than any batch has, and little enough for a report's field. */
  private static final int MAX_BYTES = 50_000_000;

  /** After so long a silence the numbers of batches may have wrapped, so it starts afresh. */
  private static final long SILENCE_NANOS = 5_000_000_000L;

  /**
   * On a calm link, so many readings share a report. With more, one lost report would be missed.
   */
  private static final int CALM_READINGS = 5;

  /** A delay that rises by this much, or this share of a batch lost, may be a full link. */
  private static final int RISE_MICROS = 15_000;

  private static final double HEAVY_LOSS = 0.3;

  /**
   * After such a sign so many readings go up at once, and more after the sender has cut its rate.
   */
  private static final int READINGS_AFTER_SIGN = 10;

  private static final int READINGS_AFTER_CUT = 200;

  private final List<LinkReport.Reading> held = new ArrayList<>();
  private int urgentReadings = READINGS_AFTER_SIGN;

  /** The delay of the first reading in the last report. */
  private int reportedDelayMicros;

  private long missing;

  private final long id;
  private boolean started;

  /** Whether it was listening when the batch began. */
  private boolean fromStart;

  private int batch;
  private int delayMicros;
  private int bytes;
  private int datagrams;
  private int afterPause;
  private long stallNanos;
  private int lastDelayMicros;
  private long lastGapNanos;

  /** For so many more readings, a delay that rises is put down to an access point's hold. */
  private int heldReadings;

  private long previousEndNanos;
  private long lastNanos;

  public LinkMeter(long id) {
    this.id = id;
  }

  /** Takes a datagram. If it ends a batch that the sender wants to hear of, returns the reading. */
  public LinkReport.@Nullable Reading handle(
      Stamp stamp, int sentMicros, int length, long nowNanos) {
    int delay = (int) (nowNanos / 1000) - sentMicros - stamp.heldMicros();
    boolean afresh = !started || nowNanos - lastNanos > SILENCE_NANOS;
    LinkReport.Reading ended = null;
    // One that was overtaken counts in the later batch, so that it is not taken for lost.
    if (afresh || (byte) (stamp.batch() - batch) > 0) {
      ended = !afresh && fromStart && stamp.asks(id) ? reading() : null;
      started = true;
      fromStart = !afresh;
      batch = stamp.batch();
      delayMicros = delay;
      bytes = 0;
      datagrams = 0;
      afterPause = 0;
      stallNanos = 0;
      previousEndNanos = lastNanos;
    }
    // A queue makes the delay rise a packet at a time. Only a hold or a stalled host makes it jump.
    // On a very slow link each packet adds much, but the gaps between them are alike.
    long gapNanos = afresh ? 0 : nowNanos - lastNanos;
    stallNanos +=
        delay - lastDelayMicros > RISE_MICROS && gapNanos > 2 * lastGapNanos ? gapNanos : 0;
    lastGapNanos = gapNanos;
    lastDelayMicros = delay;
    lastNanos = nowNanos;
    delayMicros = delay - delayMicros < 0 ? delay : delayMicros;
    if (bytes < MAX_BYTES) {
      bytes += length;
      datagrams++;
      afterPause += stamp.afterPause() ? 1 : 0;
    }
    return ended;
  }

  /** Counts packets that have just turned out to be missing. */
  public void handleMissing(long packets) {
    missing += packets;
  }

  /** Notes that the sender has found the link full, and will soon try a higher rate again. */
  public void handleCut() {
    urgentReadings = READINGS_AFTER_CUT;
  }

  /** Takes a reading, and returns those that are now due to be reported. */
  public List<LinkReport.Reading> due(LinkReport.Reading reading) {
    heldReadings = reading.stallMicros() > 0 ? CALM_READINGS : Math.max(0, heldReadings - 1);
    if ((heldReadings == 0 && reading.delayMicros() - reportedDelayMicros > RISE_MICROS)
        || (double) missing > 1 + HEAVY_LOSS * (double) (missing + reading.datagrams())) {
      urgentReadings = Math.max(urgentReadings, READINGS_AFTER_SIGN);
    }
    missing = 0;
    held.add(reading);
    if (urgentReadings == 0 && held.size() < CALM_READINGS) {
      return List.of();
    }
    urgentReadings = Math.max(0, urgentReadings - 1);
    List<LinkReport.Reading> due = List.copyOf(held);
    held.clear();
    reportedDelayMicros = due.get(0).delayMicros();
    return due;
  }

  private LinkReport.Reading reading() {
    int spanMicros = (int) (Math.min(lastNanos - previousEndNanos, SILENCE_NANOS) / 1000);
    return new LinkReport.Reading(
        (int) (id >>> Integer.SIZE),
        batch,
        delayMicros,
        spanMicros,
        bytes,
        datagrams,
        afterPause,
        (int) Math.min(spanMicros, stallNanos / 1000));
  }
}
