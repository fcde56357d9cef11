package io.mendcast.codec.splice;

import io.mendcast.codec.splice.WatchedStream.Packet;
import io.mendcast.codec.ts.TsSink;
import java.util.List;
import java.util.Objects;

/**
 * Decides which of two inputs is on air.
 *
 * <p>The backup cannot wait for its next key frame, so it starts at its last, and is played that
 * much late for as long as it is on air. The main input comes back at a key frame as that arrives,
 * so it is never late.
 */
public final class Failover {
  /** The main input has so long to begin, so that a start is not a takeover. */
  static final long START_NANOS = 2_000_000_000L;

  /** The main input returns once it has been steady for so long. */
  static final long STEADY_NANOS = 5_000_000_000L;

  /** If it fails again within this time, the next wait is twice as long, up to this. */
  private static final long RELAPSE_NANOS = 60_000_000_000L;

  /** The backup has so long to complete its last frames. */
  private static final long CLOSING_NANOS = 150_000_000;

  private static final long LOOK_NANOS = 40_000_000;

  /** Calls that are further apart show that this host has stalled, and not its input. */
  private static final long STALL_NANOS = 200_000_000;

  /** One of the two inputs. */
  public enum Side {
    MAIN,
    BACKUP
  }

  private enum State {
    ON_MAIN,
    ON_BACKUP,
    RETURNING
  }

  private final WatchedStream main = new WatchedStream(/* holdsOnAir= */ false);
  private final WatchedStream backup = new WatchedStream(/* holdsOnAir= */ true);
  private final Splicer splicer;
  private State state = State.ON_MAIN;
  private long stateNanos;
  private long lastCallNanos;
  private boolean mainHasBegun;
  private long delayNanos;
  private long neededSteadyNanos = STEADY_NANOS;
  private long takeovers;

  public Failover(TsSink sink, long nowNanos) {
    splicer = new Splicer(main, sink);
    main.setOnAir(true);
    stateNanos = nowNanos;
    lastCallNanos = nowNanos;
  }

  /** Takes the next TS packet of an input. */
  public void handlePacket(Side side, byte[] bytes, int offset, long nowNanos) {
    excuseStall(nowNanos);
    streamOf(side).accept(bytes, offset, nowNanos);
    if (side == Side.MAIN
        && state == State.ON_BACKUP
        && main.hasJustBegun()
        && mayReturn(nowNanos)) {
      main.setOnAir(true);
      splicer.close();
      enter(State.RETURNING, nowNanos);
    }
    handleWake(nowNanos);
  }

  /** Notes that an input has ended or failed. It may begin again. */
  public void handleEnd(Side side, long nowNanos) {
    streamOf(side).liveness.handleEnd();
    mainHasBegun |= side == Side.MAIN;
    handleWake(nowNanos);
  }

  /** Notes that the main input's source still sends, but that its stream waits for a lost part. */
  public void handleHold(long nowNanos) {
    excuseStall(nowNanos);
    main.liveness.handleHold(nowNanos);
  }

  /** Puts out what is due. It may be called early. */
  public void handleWake(long nowNanos) {
    excuseStall(nowNanos);
    if (state == State.RETURNING) {
      completeReturn(nowNanos);
    }
    if (state == State.ON_MAIN) {
      play(main, nowNanos, nowNanos);
      mainHasBegun |= main.liveness.isAlive(nowNanos) || nowNanos - stateNanos >= START_NANOS;
      if (mainHasBegun && !main.liveness.isAlive(nowNanos) && backup.isReady(nowNanos)) {
        takeOver(nowNanos);
      }
    }
    if (state == State.ON_BACKUP) {
      play(backup, nowNanos - delayNanos, nowNanos);
    }
  }

  /** Returns when to call {@link #handleWake}. */
  public long nextWakeNanos() {
    Packet next = state == State.ON_BACKUP ? backup.peek() : null;
    return Math.min(
        lastCallNanos + LOOK_NANOS, next == null ? Long.MAX_VALUE : next.nanos() + delayNanos);
  }

  public Side onAir() {
    return state == State.ON_MAIN ? Side.MAIN : Side.BACKUP;
  }

  /** Tells whether picture or sound comes from an input. */
  public boolean isAlive(Side side, long nowNanos) {
    return streamOf(side).liveness.isAlive(nowNanos);
  }

  /** Tells whether packets wait to go out. */
  public boolean hasBacklog() {
    return state != State.ON_MAIN && backup.peek() != null;
  }

  /** Returns how often the backup has gone on air. */
  public long takeovers() {
    return takeovers;
  }

  /** Returns how long the main input must be steady before it returns. */
  public long neededSteadyNanos() {
    return neededSteadyNanos;
  }

  /** Returns the codecs of an input's first picture and first sound, once they are known. */
  public List<String> codecs(Side side) {
    return streamOf(side).codecs();
  }

  private WatchedStream streamOf(Side side) {
    return side == Side.MAIN ? main : backup;
  }

  private void excuseStall(long nowNanos) {
    long gapNanos = nowNanos - lastCallNanos;
    lastCallNanos = nowNanos;
    if (gapNanos > STALL_NANOS) {
      main.liveness.excuse(gapNanos);
      backup.liveness.excuse(gapNanos);
    }
  }

  private boolean mayReturn(long nowNanos) {
    return main.liveness.steadyNanos(nowNanos) >= neededSteadyNanos
        || !backup.liveness.isAlive(nowNanos);
  }

  private void takeOver(long nowNanos) {
    boolean relapse = takeovers++ > 0 && nowNanos - stateNanos < RELAPSE_NANOS;
    neededSteadyNanos = relapse ? Math.min(RELAPSE_NANOS, 2 * neededSteadyNanos) : STEADY_NANOS;
    main.setOnAir(false);
    backup.setOnAir(true);
    delayNanos = nowNanos - Objects.requireNonNull(backup.peek()).nanos();
    splicer.begin(backup);
    enter(State.ON_BACKUP, nowNanos);
  }

  private void completeReturn(long nowNanos) {
    while (!splicer.isClosed() && backup.peek() != null) {
      splicer.accept(backup.take(), nowNanos);
    }
    if (splicer.isClosed()
        || !backup.liveness.isAlive(nowNanos)
        || nowNanos - stateNanos >= CLOSING_NANOS) {
      backup.setOnAir(false);
      splicer.begin(main);
      enter(State.ON_MAIN, nowNanos);
    }
  }

  private void play(WatchedStream stream, long cameByNanos, long nowNanos) {
    for (Packet next = stream.peek();
        next != null && next.nanos() <= cameByNanos;
        next = stream.peek()) {
      splicer.accept(stream.take(), nowNanos);
    }
  }

  private void enter(State next, long nowNanos) {
    state = next;
    stateNanos = nowNanos;
  }
}
