package io.mendcast.protocol.message;

/**
 * The messages by which a receiver gets the whole stream by unicast, where multicast fails. They
 * name no session, since a receiver that hears no multicast knows none.
 */
public sealed interface Fallback extends Message {
  @Override
  default int session() {
    return 0;
  }

  /**
   * A receiver asks for a copy of the stream, and repeats that for as long as it wants one. Without
   * a valid cookie, it gets only a {@link Grant}.
   *
   * @param token a secret number for the answer to echo
   * @param cookie that of the last grant, or 0
   * @param hearsGroup whether any multicast reaches it
   * @param trial the id of the last trial that it has timed
   * @param multicastKbps how fast that trial came by multicast, in kbit/s; 0 if it did not
   * @param unicastKbps the same by unicast
   */
  record Subscribe(
      long receiver,
      long token,
      long cookie,
      boolean hearsGroup,
      int trial,
      int multicastKbps,
      int unicastKbps)
      implements Fallback {}

  /**
   * The sender's answer, which is shorter than the question.
   *
   * @param streamSession the session whose datagrams the receiver may now take from the sender's
   *     address
   * @param full whether the sender has no room for another copy
   */
  record Grant(long token, long cookie, int streamSession, boolean full) implements Fallback {}

  /** Tells the group that the stream is not multicast now, so that receivers subscribe. */
  record Pause() implements Fallback {}

  /**
   * One of {@link #LENGTH} datagrams that leave back to back. The time between their arrivals shows
   * the rate of the path.
   *
   * @param id 8 bits, the same for all of them
   * @param paddingBytes makes it as long as a datagram of the stream
   */
  record Trial(int id, int index, int paddingBytes) implements Fallback {
    /** More would be timed better, and block a slow channel for longer: 140 ms at 1 Mbit/s. */
    public static final int LENGTH = 12;
  }
}
