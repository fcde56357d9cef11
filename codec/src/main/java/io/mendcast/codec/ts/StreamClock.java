package io.mendcast.codec.ts;

import java.util.HashMap;
import java.util.Map;

/**
 * Follows one of a stream's clocks: the preferred PCR or the first that it sees, or failing that
 * the decoding times of one PID. When that clock falls silent, another takes over.
 *
 * <p>A clock that comes with the frames stops while the picture stands still, and then takes a long
 * step. That is told from a discontinuity by the rest of the stream: no packet is missing, and the
 * other PIDs, if there are any, have run on meanwhile.
 */
final class StreamClock {
  /** The packet says nothing about the time. */
  static final long NO_READING = -1;

  /** The packet has a reading, but the time since the last one is unknown. */
  static final long JUMP = -2;

  private static final long SECOND = 27_000_000;
  static final long WRAP = 300L << 33;

  /** The standard allows 0.1 s between PCRs and 0.7 s between timestamps. */
  private static final long USUAL_STEP = SECOND * 7 / 10;

  /** A longer step than usual is believed, up to this, where the last one was long too. */
  private static final long LONGEST_STEP = 10 * SECOND;

  /** Timestamps may step back by this much where frames are reordered and have no DTS. */
  private static final long REORDERING = SECOND / 4;

  /** Sound comes in pieces, so its timestamps may cover this much less than has passed. */
  private static final long PACKING = SECOND * 3 / 4;

  private static final long SILENCE = 2 * SECOND;
  private static final int NONE = -1;

  /** A source is a PID, for its PCR, or this plus a PID, for its timestamps. */
  private static final int TIMESTAMPS = TsPacket.PID_COUNT;

  /** The first reading of each other source since the last reading of the followed one. */
  private final Map<Integer, Long> rivals = new HashMap<>();

  private int source = NONE;
  private int preferred = NONE;
  private long lastTicks;
  private long lastStep;

  /**
   * The last reading of a clock that was given up. A PCR that is stuck there gets no second turn.
   */
  private long abandonedTicks = -1;

  /** The PCR that was given up, and the time that other clocks have counted since. */
  private int abandonedSource = NONE;

  private long ticksSinceAbandoned;

  /** How far the furthest rival has run since the last reading, or -1 if none was ever seen. */
  private long rivalTicks = -1;

  /** The continuity counter of the followed PID's last packet. */
  private int continuity;

  private boolean wasStill;

  /** Tells whether the last reading ended a spell in which the picture stood still. */
  boolean wasStill() {
    return wasStill;
  }

  void prefer(int pcrPid) {
    preferred = pcrPid;
  }

  boolean isRunning() {
    return source != NONE;
  }

  void reset() {
    source = NONE;
    abandonedSource = NONE;
  }

  /** Returns the time from the last reading to this packet, or NO_READING, or JUMP. */
  long elapsedNanos(byte[] bytes, int offset) {
    wasStill = false;
    long elapsedNanos = read(bytes, offset);
    if (TsPacket.pid(bytes, offset) == source % TIMESTAMPS) {
      continuity = TsPacket.continuity(bytes, offset);
    }
    return elapsedNanos;
  }

  private long read(byte[] bytes, int offset) {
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
      boolean nextFrame =
          timestampTicks(bytes, offset) >= 0
              && TsPacket.continuity(bytes, offset) == ((continuity + 1) & 0x0F);
      return advance(ticks, TsPacket.marksDiscontinuity(bytes, offset), nextFrame);
    }
    boolean better = from == preferred || (source >= TIMESTAMPS && from < TIMESTAMPS);
    if (source == NONE || (better && ticks != abandonedTicks)) {
      long uncounted = difference(ticks, abandonedTicks) - ticksSinceAbandoned;
      boolean resumes = from == abandonedSource && uncounted > 0 && uncounted < 2 * PACKING;
      lastStep = SECOND;
      follow(from, ticks);
      return resumes ? nanos(uncounted) : JUMP;
    }
    return challenge(from, ticks);
  }

  private long advance(long ticks, boolean discontinuity, boolean nextFrame) {
    long step = difference(ticks, lastTicks);
    if (step == 0 || (source >= TIMESTAMPS && step < 0 && step > -REORDERING)) {
      return NO_READING;
    }
    long longest = Math.min(LONGEST_STEP, Math.max(USUAL_STEP, 3 * lastStep));
    boolean othersRanOn = rivalTicks < 0 || rivalTicks >= step - PACKING;
    boolean believed = step <= longest || (nextFrame && othersRanOn && step <= LONGEST_STEP);
    wasStill = nextFrame && step > USUAL_STEP && rivalTicks < 0;
    lastStep = step > LONGEST_STEP ? 0 : step;
    ticksSinceAbandoned += step;
    follow(source, ticks);
    return discontinuity || step < 0 || !believed ? JUMP : nanos(step);
  }

  private long challenge(int rival, long ticks) {
    long step = difference(ticks, rivals.computeIfAbsent(rival, unused -> ticks));
    long silence = Math.max(SILENCE, 2 * lastStep);
    if (rival % TIMESTAMPS != source % TIMESTAMPS) {
      rivalTicks = Math.max(rivalTicks, step > 2 * silence ? 0 : Math.max(0, step));
    }
    if (step < 0 || step > 2 * silence) {
      rivals.put(rival, ticks);
    } else if (step >= silence) {
      abandonedTicks = lastTicks;
      abandonedSource = source;
      ticksSinceAbandoned = step;
      follow(rival, ticks);
      return nanos(step);
    }
    return NO_READING;
  }

  private void follow(int newSource, long ticks) {
    source = newSource;
    lastTicks = ticks;
    rivals.clear();
    rivalTicks = Math.min(rivalTicks, 0);
  }

  static long timestampTicks(byte[] bytes, int offset) {
    if (!TsPacket.startsUnit(bytes, offset) || TsPacket.isScrambled(bytes, offset)) {
      return -1;
    }
    int from = TsPacket.payloadStart(bytes, offset);
    int to = offset + TsFramer.PACKET_BYTES;
    return PesHeader.isValid(bytes, from, to) ? PesHeader.dts(bytes, from, to) * 300 : -1;
  }

  static long difference(long ticks, long earlier) {
    return Math.floorMod(ticks - earlier + WRAP / 2, WRAP) - WRAP / 2;
  }

  private static long nanos(long ticks) {
    return (ticks * 1000 + 13) / 27;
  }
}
