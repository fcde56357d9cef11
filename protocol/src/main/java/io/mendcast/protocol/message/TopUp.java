package io.mendcast.protocol.message;

import java.util.List;

/**
 * The messages by which one receiver gets packets by unicast: those that it has lost, and for a
 * quick start those from before it joined.
 *
 * <p>The sender's name no session, so a receiver can tell them from a copy of the stream without
 * opening them. They echo its token, which it draws anew for each session.
 */
public sealed interface TopUp extends Message {

  @Override
  default int session() {
    return 0;
  }

  /**
   * A receiver asks for packets. Without a valid cookie, it gets only an {@link Offer}.
   *
   * @param receiver its id, as in its reports
   * @param token a secret number for the answers to echo
   * @param cookie that of the last offer, or 0
   * @param lack its losses. Those before {@code dueFrom} are past their time, and those from {@code
   *     dueTo} on will be asked for later. Both count from the lack's first packet.
   */
  record Request(
      int session,
      long receiver,
      long token,
      long cookie,
      int dueFrom,
      int dueTo,
      Reception reception,
      Lack lack)
      implements TopUp {}

  /**
   * The sender tells a receiver how to ask. It is shorter than any request.
   *
   * @param cookie shows, in a request, that the receiver hears what is sent to its address
   * @param alone whether the receiver is to stop asking for the group's parity
   * @param leadMillis how long before its time to ask for a packet
   * @param intervalMillis the least time between two requests, at least 1
   */
  record Offer(long token, long cookie, boolean alone, int leadMillis, int intervalMillis)
      implements TopUp {}

  /** A packet that was asked for. */
  record Resend(long token, Packet packet) implements TopUp {}

  /**
   * A receiver that has just joined asks for a quick start. Without a valid cookie it gets only a
   * {@link StartOffer}, and with one a {@link Resend} of each packet that it wants.
   *
   * @param end the number of the first packet that it expects from the group
   * @param packets how many come before that in the start, as offered; 0 before the offer
   * @param wanted the packets to send now, each as {@code end} minus its number
   */
  record StartRequest(
      int session,
      long receiver,
      long token,
      long cookie,
      int end,
      int packets,
      List<Integer> wanted)
      implements TopUp {
    /** Bounds what a receiver holds for a start, at 23 MB. */
    public static final int MAX_PACKETS = 1 << 14;

    /** Bounds what one request makes the sender send. */
    public static final int MAX_WANTED = 64;
  }

  /**
   * The sender says where a quick start begins. It is shorter than any request.
   *
   * @param packets how many packets before the request's end; 0 if there is none, or no longer
   */
  record StartOffer(long token, long cookie, int packets) implements TopUp {}
}
