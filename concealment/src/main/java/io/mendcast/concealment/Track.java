package io.mendcast.concealment;

import io.mendcast.codec.ts.Program;
import io.mendcast.codec.ts.TsPacket;
import io.mendcast.concealment.pes.Mender;
import io.mendcast.concealment.pes.Mending;
import io.mendcast.concealment.pes.Pes;
import java.util.List;
import java.util.function.Supplier;

/** One elementary stream. It decides what becomes of each of its PES packets. */
final class Track {
  /**
   * How long a PES packet may keep the whole stream waiting. It covers a frame at 4 a second and
   * the usual packets of audio. One that takes longer goes out, and its hole stays.
   */
  private static final long MAX_HOLD_NANOS = 300_000_000;

  /** How long a damaged PES packet waits for its end. Only its own stream waits with it. */
  private static final long MAX_TAKE_NANOS = 2_000_000_000;

  /** More than a frame of any common stream has. */
  private static final int MAX_PES_BYTES = 4 << 20;

  private static final String TOO_LARGE = "in frames of over " + (MAX_PES_BYTES >> 20) + " MB";
  private static final String TOO_SLOW =
      "in frames that take over " + MAX_HOLD_NANOS / 1_000_000 + " ms to arrive";

  private enum State {
    /** The PES packet goes out as it comes. */
    FLOWING,
    /** A hole is in sight, so its TS packets wait in the outlet. */
    HELD,
    /** The hole came. Its TS packets are dropped, and new ones are written at its end. */
    TAKEN,
    /** It is over, and the next has not begun. */
    BETWEEN,
    /** It was too long to keep, and the rest of it passes. */
    PASSING,
    /** It was mended before its end came, and the rest of it is dropped. */
    DROPPING
  }

  private final Program.Stream stream;
  private final Mender mender;
  private final Mending mending;
  private final Outlet outlet;
  private final PesWriter writer;
  private PesCollector collector = new PesCollector(0);
  private State state = State.BETWEEN;
  private long sinceNanos;

  /** Nearly all multiplexers stuff only the last TS packet of a PES packet, but they need not. */
  private boolean stuffingEnds = true;

  /** Some multiplexers state lengths that are off by a byte, or cut to 16 bits. */
  private boolean lengthEnds = true;

  /** Whether the last PES packet was taken to end at stuffing, and no hole has come since. */
  private boolean endedAtStuffing;

  /** Whether the PES packet was let go with a hole still in sight. */
  private boolean heldTooLong;

  Track(Program.Stream stream, byte streamId, Mender mender, Mending mending, Outlet outlet) {
    this.mending = mending;
    this.stream = stream;
    this.mender = mender;
    this.outlet = outlet;
    writer = new PesWriter(stream.pid(), streamId, outlet);
  }

  Program.Stream stream() {
    return stream;
  }

  void accept(byte[] bytes, int at, Iterable<byte[]> upcoming, long nowNanos) {
    boolean hasPayload = TsPacket.hasPayload(bytes, at);
    if (hasPayload && TsPacket.startsUnit(bytes, at)) {
      collector.meet(bytes, at);
      lengthEnds &= !(isOpen() && collector.isLongerThanStated());
      end(() -> new Lookahead(bytes, at, upcoming).pesPackets(mender.lookahead()));
      start(bytes, at, upcoming);
      sinceNanos = nowNanos;
      endedAtStuffing = false;
    } else {
      stuffingEnds &= !(hasPayload && endedAtStuffing);
      if (hasPayload && (isOpen() || state == State.BETWEEN)) {
        collector.add(bytes, at);
      }
      forward(bytes, at);
    }
    if (isOpen() && collector.isComplete(stuffingEnds)) {
      // A whole frame waits neither for the next to begin, nor for a hole that comes after it.
      endedAtStuffing = !collector.statesLength();
      end(List::of);
    } else if (collector.size() > MAX_PES_BYTES) {
      if (state == State.TAKEN) {
        mending.tellOfLimit(TOO_LARGE);
      }
      abandon();
    } else if (state == State.TAKEN && hasPayload) {
      // It goes out when its last byte is due, which may be long before the next one's first. If
      // its picture is not ready by then, it has until that first byte.
      Lookahead next = new Lookahead(bytes, at, upcoming);
      if (next.reachesStart() && (!collector.hasHole() || mender.isReady())) {
        end(() -> next.pesPackets(mender.lookahead()));
      }
    }
  }

  void gap() {
    endedAtStuffing = false;
    collector.gap();
    if (state == State.HELD) {
      outlet.takeBack(stream.pid());
      state = State.TAKEN;
    } else if (state == State.BETWEEN) {
      state = State.TAKEN;
    } else if (state == State.PASSING) {
      mending.tellOfLimit(TOO_LARGE);
    } else if (state == State.FLOWING && heldTooLong) {
      mending.tellOfLimit(TOO_SLOW);
    }
  }

  /** Lets go of what has waited too long, or for a hole that repair has filled. */
  void limitWait(Iterable<byte[]> upcoming, long nowNanos) {
    if (state == State.HELD) {
      heldTooLong = nowNanos - sinceNanos > MAX_HOLD_NANOS;
      if (heldTooLong || !isHoleAhead(new Lookahead(stream.pid(), upcoming))) {
        flush();
      }
    } else if (state == State.TAKEN && collector.size() == 0) {
      sinceNanos = nowNanos;
    } else if (state == State.TAKEN && nowNanos - sinceNanos > MAX_TAKE_NANOS) {
      flush();
    }
  }

  /** Keeps nothing back any longer. */
  void flush() {
    if (state == State.HELD) {
      outlet.letGo(stream.pid());
      state = State.FLOWING;
    } else if (state == State.TAKEN) {
      abandon();
    }
  }

  private void abandon() {
    boolean taken = state == State.TAKEN;
    collector.cut();
    end(List::of);
    state = taken ? State.DROPPING : State.PASSING;
  }

  private void start(byte[] bytes, int at, Iterable<byte[]> upcoming) {
    collector = new PesCollector(bytes, at);
    heldTooLong = false;
    if (!lengthEnds) {
      collector.ignoreLength();
    }
    boolean needed = mender.needs(() -> new Lookahead(bytes, at, upcoming).pesPackets(1).get(0));
    state = needed ? State.TAKEN : State.FLOWING;
    forward(bytes, at);
    if (state == State.FLOWING && isHoleAhead(new Lookahead(bytes, at, upcoming))) {
      outlet.holdLast();
      state = State.HELD;
    }
  }

  private boolean isHoleAhead(Lookahead ahead) {
    return ahead.findsHoleWithin(
        collector.bytesToCome(), stuffingEnds && !collector.statesLength());
  }

  private void forward(byte[] bytes, int at) {
    if (state == State.TAKEN || state == State.DROPPING) {
      outlet.passClockOnly(bytes, at);
    } else {
      outlet.pass(bytes, at);
    }
  }

  private void end(Supplier<List<Pes>> following) {
    if (state == State.TAKEN) {
      mender.mend(collector.toPes(), following.get()).forEach(writer::write);
      outlet.renumber(stream.pid());
    } else if (isOpen()) {
      outlet.letGo(stream.pid());
      mender.pass(collector.toPes());
    }
    collector = new PesCollector(collector.counter());
    state = State.BETWEEN;
  }

  private boolean isOpen() {
    return state == State.FLOWING || state == State.HELD || state == State.TAKEN;
  }
}
