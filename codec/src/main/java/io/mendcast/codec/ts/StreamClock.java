package io.mendcast.codec.ts;

import java.util.HashMap;
import java.util.Map;

/**
 * Follows one of a stream's clocks: the first PCR that it sees, or failing that the decoding times
 * of one PID. When that clock falls silent, another takes over.
 */
final class StreamClock {
  /** The packet says nothing about the time. */
  static final long NO_READING = -1;

  /** The packet has a reading, but the time since the last one is unknown. */
  static final long JUMP = -2;

  private static final long SECOND = 27_000_000;
  private static final long WRAP = 300L << 33;

  /** The standard allows 0.1 s between PCRs and 0.7 s between timestamps. */
  private static final long USUAL_STEP = SECOND * 7 / 10;

  /** A longer step than usual is believed, up to this, where the last one was long too. */
  private static final long LONGEST_STEP = 10 * SECOND;

  /** Timestamps may step back by this much where frames are reordered and have no DTS. */
  private static final long REORDERING = SECOND / 4;

  private static final long SILENCE = 2 * SECOND;
  private static final int NONE = -1;

  /** A source is a PID, for its PCR, or this plus a PID, for its timestamps. */
  private static final int TIMESTAMPS = TsPacket.PID_COUNT;

  /** The first reading of each other source since the last reading of the followed one. */
  private final Map<Integer, Long> rivals = new HashMap<>();

  private int source = NONE;
  private long lastTicks;
  private long lastStep;

  /**
   * The last reading of a clock that was given up. A PCR that is stuck there gets no second turn.
   */
  private long abandonedTicks = -1;

  boolean isRunning() {
    return source != NONE;
  }

  void reset() {
    source = NONE;
  }

  /** Returns the time from the last reading to this packet, or NO_READING, or JUMP. */
  long elapsedNanos(byte[] bytes, int offset) {
    if (TsPacket.hasError(bytes, offset)) {
      return NO_READING;
    }
    int from = TsPacket.pid(bytes, offset);
    long ticks = TsPacket.pcr(bytes, offset);
    if (ticks < 0) {
      from += TIMESTAMPS;
      ticks = timestampTicks(bytes, offset);
    }
    if (ticks < 0) {
      return NO_READING;
    }
    if (from == source) {
      return advance(ticks, TsPacket.marksDiscontinuity(bytes, offset));
    }
    if (source == NONE || (source >= TIMESTAMPS && from < TIMESTAMPS && ticks != abandonedTicks)) {
      lastStep = SECOND;
      follow(from, ticks);
      return JUMP;
    }
    return challenge(from, ticks);
  }

  private long advance(long ticks, boolean discontinuity) {
    long step = difference(ticks, lastTicks);
    if (step == 0 || (source >= TIMESTAMPS && step < 0 && step > -REORDERING)) {
      return NO_READING;
    }
    long longest = Math.min(LONGEST_STEP, Math.max(USUAL_STEP, 3 * lastStep));
    lastStep = step > LONGEST_STEP ? 0 : step;
    follow(source, ticks);
    return discontinuity || step < 0 || step > longest ? JUMP : nanos(step);
  }

  private long challenge(int rival, long ticks) {
    long step = difference(ticks, rivals.computeIfAbsent(rival, unused -> ticks));
    long silence = Math.max(SILENCE, 2 * lastStep);
    if (step < 0 || step > 2 * silence) {
      rivals.put(rival, ticks);
    } else if (step >= silence) {
      abandonedTicks = lastTicks;
      follow(rival, ticks);
      return nanos(step);
    }
    return NO_READING;
  }

  private void follow(int newSource, long ticks) {
    source = newSource;
    lastTicks = ticks;
    rivals.clear();
  }

  private static long timestampTicks(byte[] bytes, int offset) {
    if (!TsPacket.startsUnit(bytes, offset) || TsPacket.isScrambled(bytes, offset)) {
      return -1;
    }
    int from = TsPacket.payloadStart(bytes, offset);
    int to = offset + TsFramer.PACKET_BYTES;
    return PesHeader.isValid(bytes, from, to) ? PesHeader.dts(bytes, from, to) * 300 : -1;
  }

  private static long difference(long ticks, long earlier) {
    return Math.floorMod(ticks - earlier + WRAP / 2, WRAP) - WRAP / 2;
  }

  private static long nanos(long ticks) {
    return (ticks * 1000 + 13) / 27;
  }
}
