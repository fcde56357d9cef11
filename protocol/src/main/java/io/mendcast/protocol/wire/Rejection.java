package io.mendcast.protocol.wire;

/** Why a datagram holds no message. It has no stack trace, so junk costs little. */
public final class Rejection extends Exception {
  private static final long serialVersionUID = 1;

  /** The kinds of rejection. */
  public enum Reason {
    /** Not a Mendcast datagram. */
    STRAY,
    /** Of a wire version that this release does not know. */
    OTHER_VERSION,
    /** Its checksum or its fields are wrong. */
    DAMAGED,
    /** A sound message of a type from a later release. */
    UNKNOWN_TYPE,
    /** Sealed, and this wire has no key. */
    SEALED,
    /** Not sealed, and this wire has a key. */
    NOT_SEALED,
    /** None of this wire's keys opens it: it has another, or is forged or damaged. */
    OTHER_KEY,
    /** Authentic, but sealed for another group. */
    OTHER_GROUP,
    /** Its speaker's counter has been heard before, or is too old to tell. */
    REPLAYED,
    /**
     * Its time differs from this host's, which has not listened long enough to rule out a replay.
     */
    DOUBTFUL,
    /** Authentic, but from an earlier time than another sender's datagrams. */
    OUTDATED
  }

  private final Reason reason;

  Rejection(Reason reason) {
    super(reason.name(), null, false, false);
    this.reason = reason;
  }

  /** Returns whether it counts as rejected: a message from a later release is only skipped. */
  public boolean isJunk() {
    return reason != Reason.UNKNOWN_TYPE;
  }

  /** Returns the kind of rejection. */
  public Reason reason() {
    return reason;
  }
}
