package io.mendcast.sender.rate;

import io.mendcast.protocol.engine.Datagram;
import io.mendcast.protocol.message.Beacon.Stamp;
import io.mendcast.protocol.message.LinkReport;
import io.mendcast.sender.settings.SenderSettings;
import org.jspecify.annotations.Nullable;

/**
 * Divides what is sent into batches, stamps each datagram with its batch, and remembers what each
 * held. Bytes are those of Ethernet frames.
 */
public final class Batches {
  /** Shorter batches show a full link sooner, and cost more reports. */
  static final long BATCH_NANOS = 100_000_000;

  /** After this much silence, a short queue or a policer most likely has room for a datagram. */
  private static final long PAUSE_NANOS = 10_000_000;

  /** Half of the numbers that a stamp can hold. */
  private static final int KEPT = 128;

  private static final class Batch {
    long startNanos;
    long nanos;
    long bytes;
    long groupBytes;
    int datagrams;
    int afterPause;
  }

  private final Batch[] batches = new Batch[KEPT];
  private final boolean encoded;
  private final boolean listens;
  private final int headerBytes;

  /** The datagrams of each lane so far; empty unless each has a path of its own. */
  private final int[] laneCounts;

  private long current;
  private boolean endsNow = true;
  private long lastSentNanos;
  private int panelBits = Stamp.NO_PANEL;
  private int congestions;

  /** {@code headerBytes} is what the link adds to each datagram. */
  public Batches(SenderSettings settings, int headerBytes) {
    encoded = settings.steersEncoder();
    listens = encoded && settings.feedback();
    this.headerBytes = headerBytes;
    laneCounts = new int[settings.splitLanes() > 1 ? settings.splitLanes() : 0];
    batches[0] = new Batch();
  }

  /**
   * Returns the stamp for a datagram that leaves now, and has waited so long. A ready stream has
   * one only while a panel is asked.
   */
  public @Nullable Stamp stamp(long heldNanos, int lane, long nowNanos) {
    int heldMicros = (int) (heldNanos / 1000);
    if (laneCounts.length > 0) {
      boolean ofLane = lane != Datagram.NO_LANE;
      return Stamp.split(heldMicros, listens, ofLane, ofLane ? laneCounts[lane] : 0);
    }
    if (!encoded && panelBits == Stamp.NO_PANEL) {
      endsNow = true;
      return null;
    }
    Batch open = get(current);
    if (endsNow || nowNanos - open.startNanos >= BATCH_NANOS) {
      endsNow = false;
      open.nanos = Math.max(1, nowNanos - open.startNanos);
      batches[(int) (++current % KEPT)] = new Batch();
      get(current).startNanos = nowNanos;
    }
    // With no panel nobody counts pauses, and the flag would mark the datagram as one of a lane.
    boolean afterPause = panelBits != Stamp.NO_PANEL && nowNanos - lastSentNanos >= PAUSE_NANOS;
    return new Stamp(heldMicros, (int) current & 0xff, afterPause, listens, panelBits, congestions);
  }

  /** Counts so many copies of a datagram, which has a stamp if it went to everyone. */
  public void handleSent(int length, int copies, @Nullable Stamp stamp, long nowNanos) {
    Batch open = get(current);
    open.bytes += (long) copies * (length + headerBytes);
    lastSentNanos = nowNanos;
    if (stamp != null) {
      open.groupBytes += length + headerBytes;
      open.datagrams++;
      open.afterPause += stamp.afterPause() ? 1 : 0;
    }
  }

  /** Counts a datagram that has taken only its lane's path. */
  public void handleSentInLane(int lane) {
    laneCounts[lane]++;
  }

  void askPanel(int bits) {
    panelBits = bits;
  }

  /** Tells receivers that their recent losses were the sender's doing, and will not go on. */
  void announceCongestion() {
    congestions = (congestions + 1) % 4;
  }

  /** Ends the open batch, and returns the number of the next. */
  long cut() {
    endsNow = true;
    return current + 1;
  }

  /** Sets a reading beside what was sent. Returns null if it fits no batch that has ended. */
  @Nullable Sample compare(LinkReport.Reading reading) {
    int age = (int) (current - reading.batch()) & 0xff;
    if (age == 0 || age >= Math.min(KEPT, current) || get(current - age).datagrams == 0) {
      return null;
    }
    Batch sent = get(current - age);
    double arrivedBytes = reading.bytes() + (double) reading.datagrams() * headerBytes;
    return new Sample(
        current - age,
        reading.delayMicros(),
        Math.max(1, reading.spanMicros()) / 1e6,
        // Datagrams to single receivers take their share of the link too.
        Byte.SIZE * arrivedBytes * (double) sent.bytes / (double) sent.groupBytes,
        rate(sent),
        sent.datagrams,
        sent.datagrams - Math.min(reading.datagrams(), 2 * sent.datagrams),
        sent.afterPause,
        sent.afterPause - Math.min(reading.afterPause(), sent.afterPause),
        reading.stallMicros() < 0 ? Double.NaN : reading.stallMicros() / 1e6,
        (double) (Byte.SIZE * sent.bytes),
        (double) (Byte.SIZE * sent.groupBytes));
  }

  /** Returns the bits that were sent after a batch. */
  double bitsAfter(long batch) {
    long bytes = 0;
    for (long each = Math.max(batch, current - KEPT) + 1; each <= current; each++) {
      bytes += get(each).bytes;
    }
    return (double) (bytes * Byte.SIZE);
  }

  /** Returns the highest rate of the last few batches, in bit/s. */
  double recentPeakRate() {
    double peak = 0;
    for (long each = Math.max(1, current - 3); each < current; each++) {
      peak = Math.max(peak, rate(get(each)));
    }
    return peak;
  }

  private static double rate(Batch batch) {
    return (double) batch.bytes * 8e9 / (double) Math.max(batch.nanos, BATCH_NANOS);
  }

  private Batch get(long number) {
    return batches[(int) (number % KEPT)];
  }
}
