package io.mendcast.input.udp;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import io.mendcast.protocol.engine.Engine;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;

/**
 * Puts out the datagrams of one RTP numbering once each, and in order. One that comes in its turn
 * goes out at once.
 *
 * <p>A "number" here is a sequence number that has been extended so that it does not wrap.
 */
final class RtpOrder {
  /** How long the stream stalls for a missing datagram. Longer mends more, and jolts players. */
  static final long WAIT_NANOS = MILLISECONDS.toNanos(100);

  /** How long the first datagram waits, in case it has overtaken the true first. */
  static final long FIRST_WAIT_NANOS = MILLISECONDS.toNanos(50);

  /** What may wait: all of {@link #WAIT_NANOS}, up to about 140 Mbit/s. */
  static final int MAX_WAITING_BYTES = 2 << 20;

  /** A greater step forward is a new numbering, and no loss (RFC 3550, appendix A.1). */
  private static final int MAX_DROPOUT = 3000;

  /** Datagrams are seldom out of order by more than this (the same appendix). */
  private static final int MAX_MISORDER = 100;

  /** How many datagrams are remembered, to know their duplicates by. */
  private static final int REMEMBERED = 4096;

  /** The same datagram after longer than this may be an encoder that plays its file again. */
  private static final long DUPLICATE_NANOS = SECONDS.toNanos(1);

  /** For this long after a gap, a number in the gap is a late datagram and no new numbering. */
  private static final long LATE_NANOS = SECONDS.toNanos(5);

  /** What a datagram is to this numbering. */
  enum Fit {
    NEW,
    DUPLICATE,
    LATE,
    FOREIGN
  }

  private record Seen(int checksum, long nanos) {}

  private final Consumer<Payload> out;
  private final TreeMap<Long, Payload> waiting = new TreeMap<>();
  private final Map<Long, Seen> seen = new LinkedHashMap<>();
  private final long beganNanos;
  private InputCounters counts = new InputCounters();
  private int waitingBytes;
  private long first;
  private long next;
  private long highest;
  private boolean started;
  private long dueNanos;
  private long inTurnNanos;
  private long lateUntilNanos;
  private long waitNanos = WAIT_NANOS;

  /** The missing datagram that is about to come because it was asked for. */
  private long askedFor = Long.MIN_VALUE;

  /** How far a second copy of the stream is known to lag. */
  private long lagNanos;

  /** The first datagram must still be given to {@link #accept}. */
  RtpOrder(RtpHeader firstHeader, long nowNanos, Consumer<Payload> out) {
    this.out = out;
    first = firstHeader.sequence();
    next = first;
    highest = first;
    beganNanos = nowNanos;
    dueNanos = nowNanos + FIRST_WAIT_NANOS;
  }

  Fit fit(RtpHeader header, long nowNanos) {
    long number = number(header);
    Seen before = seen.get(number);
    if (before != null && before.checksum != header.checksum()) {
      return neverCounts() ? Fit.NEW : Fit.FOREIGN;
    }
    if (before != null) {
      return nowNanos - before.nanos <= lagNanos + DUPLICATE_NANOS ? Fit.DUPLICATE : Fit.FOREIGN;
    }
    if (number >= next) {
      return number - highest <= MAX_DROPOUT ? Fit.NEW : Fit.FOREIGN;
    }
    if (number >= first) {
      boolean inGap = highest - number < REMEMBERED;
      return inGap && nowNanos < lateUntilNanos ? Fit.LATE : Fit.FOREIGN;
    }
    if (first - number > MAX_MISORDER || nowNanos - beganNanos > DUPLICATE_NANOS) {
      return Fit.FOREIGN;
    }
    return started ? Fit.LATE : Fit.NEW;
  }

  /** Returns how far a datagram lies from the one that would come next. */
  long distance(RtpHeader header) {
    return Math.abs(number(header) - (highest + 1));
  }

  /** Tells whether this very datagram has come, however long ago. */
  boolean hasSeen(RtpHeader header) {
    Seen before = seen.get(number(header));
    return before != null && before.checksum == header.checksum();
  }

  /** Takes copies that lag as far as this one for duplicates from now on. */
  void allowLagOf(RtpHeader copy, long nowNanos) {
    if (hasSeen(copy)) {
      lagNanos = Math.max(lagNanos, nowNanos - requireNonNull(seen.get(number(copy))).nanos);
    }
  }

  /** Takes a datagram, and returns whether it was new. */
  boolean accept(Payload payload) {
    RtpHeader header = requireNonNull(payload.rtp());
    Fit fit = fit(header, payload.nanos());
    if (fit == Fit.DUPLICATE) {
      counts.duplicates++;
    } else if (fit == Fit.NEW) {
      add(number(header), header, payload);
    } else {
      counts.ignored++;
    }
    return fit == Fit.NEW;
  }

  /** Sets how long the stream stalls for a datagram that goes missing from now on. */
  void waitFor(long nanos) {
    waitNanos = nanos;
  }

  /** Returns the number that is to go out next. */
  long next() {
    return next;
  }

  long highest() {
    return highest;
  }

  /** Tells whether a datagram is missing, and still awaited. */
  boolean lacks(long number) {
    return number >= next && number < highest && !waiting.containsKey(number);
  }

  /** Lets a datagram count as recovered, and not as out of order, if it comes next. */
  void noteAskedFor(long number) {
    askedFor = number;
  }

  long nextWakeNanos() {
    return waiting.isEmpty() ? Engine.NEVER : dueNanos;
  }

  void handleWake(long nowNanos) {
    while (!waiting.isEmpty() && dueNanos <= nowNanos) {
      stopWaiting(nowNanos);
    }
  }

  /** Puts out all that waits. */
  void flush(long nowNanos) {
    while (!waiting.isEmpty()) {
      stopWaiting(nowNanos);
    }
  }

  InputCounters counts() {
    return counts;
  }

  /** Forgets the counts so far, which were of datagrams that are not used. */
  void resetCounts() {
    counts = new InputCounters();
  }

  private void add(long number, RtpHeader header, Payload payload) {
    long nowNanos = payload.nanos();
    Seen before = seen.put(number, new Seen(header.checksum(), nowNanos));
    if (seen.size() > REMEMBERED) {
      seen.remove(seen.keySet().iterator().next());
    }
    if (before != null) {
      flush(nowNanos);
      out.accept(payload);
      return;
    }
    if (started && number == next) {
      dropLoneJump(nowNanos);
    }
    if (number == askedFor) {
      counts.recovered++;
    } else if (number < highest && highest - number <= MAX_MISORDER) {
      counts.reordered++;
    }
    highest = Math.max(highest, number);
    if (started && number == next) {
      out.accept(payload);
      next++;
      inTurnNanos = nowNanos;
      putOutRun();
    } else {
      hold(number, payload);
    }
  }

  private void hold(long number, Payload payload) {
    if (!started) {
      first = Math.min(first, number);
      next = first;
    } else if (waiting.isEmpty()) {
      dueNanos = payload.nanos() + waitNanos;
    }
    if (waiting.putIfAbsent(number, payload.toKeep()) == null) {
      waitingBytes += payload.memoryBytes();
    }
    while (waitingBytes > MAX_WAITING_BYTES) {
      stopWaiting(payload.nanos());
    }
  }

  /** One datagram far ahead, while the stream goes on without it, has a wrong number. */
  private void dropLoneJump(long nowNanos) {
    if (waiting.size() == 1
        && highest - next > MAX_MISORDER
        && nowNanos - waiting.firstEntry().getValue().nanos() > WAIT_NANOS) {
      seen.remove(highest);
      waiting.clear();
      waitingBytes = 0;
      highest = next;
      counts.ignored++;
    }
  }

  private void stopWaiting(long nowNanos) {
    long missing = waiting.firstKey() - next;
    if (missing > 0) {
      counts.gaps++;
      counts.lost += missing;
      lateUntilNanos = nowNanos + LATE_NANOS;
      next += missing;
    }
    started = true;
    putOutRun();
  }

  /** While datagrams come in their turn nothing stalls, so one that is early waits on. */
  private void putOutRun() {
    while (!waiting.isEmpty() && waiting.firstKey() == next) {
      Payload payload = waiting.pollFirstEntry().getValue();
      waitingBytes -= payload.memoryBytes();
      next++;
      out.accept(payload);
    }
    if (!waiting.isEmpty()) {
      dueNanos = Math.max(inTurnNanos, waiting.firstEntry().getValue().nanos()) + waitNanos;
    }
  }

  /** Some senders give every datagram the same number. Theirs go out as they come. */
  private boolean neverCounts() {
    return highest == first;
  }

  private long number(RtpHeader header) {
    return number(header.sequence());
  }

  long number(short sequence) {
    return highest + (short) (sequence - highest);
  }
}
