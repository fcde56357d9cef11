package io.mendcast.protocol;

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
    UNKNOWN_TYPE
  }

  private final Reason reason;

  Rejection(Reason reason) {
    super(reason.name(), null, false, false);
    this.reason = reason;
  }

  /** Returns the kind of rejection. */
  public Reason reason() {
    return reason;
  }
}
