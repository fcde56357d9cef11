package io.mendcast.receiver;

import io.mendcast.protocol.message.LinkReport;
import io.mendcast.protocol.message.Stamp;
import org.jspecify.annotations.Nullable;

/** Measures how late and how fast each batch of a steered session's datagrams arrives. */
final class LinkMeter {
  /** Far more than any batch has, and little enough for a report's field. */
  private static final int MAX_BYTES = 50_000_000;

  /** After so long a silence the numbers of batches may have wrapped, so it starts afresh. */
  private static final long SILENCE_NANOS = 5_000_000_000L;

  private final long id;
  private boolean started;

  /** Whether it was listening when the batch began. */
  private boolean fromStart;

  private int batch;
  private int delayMicros;
  private int bytes;
  private int datagrams;
  private int afterPause;
  private long previousEndNanos;
  private long lastNanos;

  LinkMeter(long id) {
    this.id = id;
  }

  /** Takes a datagram. If it ends a batch that the sender wants to hear of, returns the reading. */
  LinkReport.@Nullable Reading handle(Stamp stamp, int sentMicros, int length, long nowNanos) {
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
      previousEndNanos = lastNanos;
    }
    lastNanos = nowNanos;
    delayMicros = delay - delayMicros < 0 ? delay : delayMicros;
    if (bytes < MAX_BYTES) {
      bytes += length;
      datagrams++;
      afterPause += stamp.afterPause() ? 1 : 0;
    }
    return ended;
  }

  private LinkReport.Reading reading() {
    int spanMicros = (int) (Math.min(lastNanos - previousEndNanos, SILENCE_NANOS) / 1000);
    return new LinkReport.Reading(
        (int) (id >>> Integer.SIZE), batch, delayMicros, spanMicros, bytes, datagrams, afterPause);
  }
}
