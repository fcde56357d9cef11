package io.mendcast.protocol.message;

import org.jspecify.annotations.Nullable;

/**
 * The sender's state. It rides on every datagram to the group, so a receiver can join at any one of
 * them, and control costs next to no packets of its own.
 *
 * @param sentMicros the sender's clock, which wraps
 * @param nextSequence the number of the first packet not yet sent, which wraps
 * @param young whether the stream's first packet is still to be played
 * @param ended whether no packet will follow
 * @param poll the question that is open now, if any
 * @param compact whether the payloads of this session are compact
 * @param topUps whether receivers may ask for lost packets by unicast
 * @param stamp present if the stream is {@linkplain #encoded encoded}, and while the sender
 *     measures the path
 */
public record Beacon(
    int session,
    int sentMicros,
    int nextSequence,
    int latencyMillis,
    boolean young,
    boolean ended,
    @Nullable Poll poll,
    boolean compact,
    boolean topUps,
    @Nullable Stamp stamp) {
  /** Every counter starts just short of its wrap, so that every run crosses it. */
  public static final int FIRST_SEQUENCE = -500;

  /** The sender's clock when its session begins. */
  public static final int FIRST_MICROS = -3_000_000;

  /** The longest latency that a session may have. */
  public static final int MAX_LATENCY_MILLIS = 30_000;

  /** A sender with nothing to send still sends a heartbeat this often. */
  public static final long HEARTBEAT_NANOS = 200_000_000;

  /** Makes the beacon of a session that is neither compact nor steered, and offers no top-ups. */
  public Beacon(
      int session,
      int sentMicros,
      int nextSequence,
      int latencyMillis,
      boolean young,
      boolean ended,
      @Nullable Poll poll) {
    this(session, sentMicros, nextSequence, latencyMillis, young, ended, poll, false, false, null);
  }

  /** Returns whether the stream comes from a live encoder, which listens or else asks no panel. */
  public boolean encoded() {
    return stamp != null && (stamp.listens || stamp.panelBits == Stamp.NO_PANEL);
  }

  /** Returns whether that encoder is steered by what receivers report. */
  public boolean steered() {
    return stamp != null && stamp.listens;
  }

  /** Returns the same for a path that is not being measured. */
  public Beacon unmeasured() {
    Stamp kept =
        stamp == null || !encoded()
            ? null
            : new Stamp(
                stamp.heldMicros,
                stamp.batch,
                false,
                stamp.listens,
                Stamp.NO_PANEL,
                stamp.congestions);
    return with(kept);
  }

  /** Returns the same for a datagram that left so much later. */
  public Beacon heldLonger(int micros) {
    return stamp == null
        ? this
        : with(
            new Stamp(
                stamp.heldMicros + micros,
                stamp.batch,
                stamp.afterPause,
                stamp.listens,
                stamp.panelBits,
                stamp.congestions));
  }

  private Beacon with(@Nullable Stamp other) {
    return new Beacon(
        session,
        sentMicros,
        nextSequence,
        latencyMillis,
        young,
        ended,
        poll,
        compact,
        topUps,
        other);
  }

  /**
   * What a datagram adds to the beacon, so that receivers can measure the link.
   *
   * @param heldMicros how long after the beacon's clock it really left
   * @param batch 8 bits, counting up: datagrams with one number are measured together
   * @param afterPause whether the sender had been silent for a while, so that a queue could drain
   * @param listens whether a live encoder takes feedback
   * @param panelBits a receiver reports on the link if so many low bits of its id are 0
   * @param congestions 2 bits, counting the times that the sender has found that it overloaded the
   *     link
   */
  public record Stamp(
      int heldMicros,
      int batch,
      boolean afterPause,
      boolean listens,
      int panelBits,
      int congestions) {
    /** Its length on the wire. */
    public static final int BYTES = 4;

    /** The value of {@link #panelBits} that asks nobody. */
    public static final int NO_PANEL = 15;

    /** A sender with a lane on each path measures none, so this count is free to mark it. */
    private static final int SPLIT = 3;

    /**
     * Makes the stamp of a stream that has a lane on each path.
     *
     * @param ofLane whether the datagram takes only its lane's path
     * @param count how many of that lane have been sent, in place of the batch
     */
    public static Stamp split(int heldMicros, boolean listens, boolean ofLane, int count) {
      return new Stamp(heldMicros, count & 0xff, ofLane, listens, NO_PANEL, SPLIT);
    }

    /** Returns the count of a datagram that took only its lane's path, or -1 for any other. */
    public int countInLane() {
      return panelBits == NO_PANEL && congestions == SPLIT && afterPause ? batch : -1;
    }

    /** Returns whether the receiver with this id is to report on the link. */
    public boolean asks(long receiver) {
      return panelBits != NO_PANEL && Long.numberOfTrailingZeros(receiver) >= panelBits;
    }
  }

  /**
   * Finds the receivers that cannot read a compact stream. They skip all of that stream's messages,
   * and take this one for the heartbeat of another session, whose poll they answer. Receivers that
   * can read the stream ignore it.
   */
  public record Probe(Beacon beacon) implements Message {
    @Override
    public int session() {
      return beacon.session();
    }
  }
}
