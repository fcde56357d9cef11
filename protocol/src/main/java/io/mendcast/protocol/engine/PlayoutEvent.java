package io.mendcast.protocol.engine;

import io.mendcast.protocol.message.Packet;

/** What a receiver puts out, in order: its packets, and the breaks between them. */
public sealed interface PlayoutEvent {
  /** Up to 7 whole TS packets whose time has come. A compact packet may make several of these. */
  record Play(Packet packet) implements PlayoutEvent {}

  /**
   * The packets that follow are from another sender, or from another start of the same one. It
   * comes when the first of them is due.
   *
   * @param midStream whether the receiver missed the start of that stream
   */
  record SessionStart(boolean midStream) implements PlayoutEvent {}

  /**
   * A quick start begins at a key frame whose time has passed. The packets from there to the
   * present are its backlog, and come at once between two of these.
   *
   * @param begins true before those packets, and false after them
   */
  record Backlog(boolean begins) implements PlayoutEvent {}

  /**
   * A run of packets that are left out for good. It is told once, just before the packet after it,
   * so packets that are missing at the very end of a session make no gap.
   *
   * @param packets how many are left out
   * @param nanos the time between the sending of the packets on either side; 0 if none came before
   */
  record Gap(long packets, long nanos) implements PlayoutEvent {
    /** Over a shorter gap a player does better to conceal than to wait, silent, for a key frame. */
    private static final long OUTAGE_NANOS = 1_000_000_000;

    /**
     * A long gap of fewer packets is no outage: the input paused, and a few were lost just then.
     */
    private static final int OUTAGE_PACKETS = 32;

    /** Returns whether a player has to start afresh after it, at a key frame. */
    public boolean isOutage() {
      return packets >= OUTAGE_PACKETS && nanos >= OUTAGE_NANOS;
    }
  }
}
