package io.mendcast.sender.unicast;

/**
 * Notices when receivers ask for the same packets. Those were lost before their paths part, most
 * likely on a full link. A resend to each would fill it further, and one row of parity serves all.
 */
final class SharedLoss {
  /** Requests for one packet are matched while they are within so many packets of each other. */
  private static final int PLACES = 4096;

  /** The share of its counts that each review keeps, which forgets them in about 5 s. */
  private static final double KEPT = 0.98;

  /** Loss is shared once the requests agree by this part of the way from chance to always. */
  private static final double AGREEMENT = 0.25;

  /** So many requests from each client are needed to tell. */
  private static final int LEAST_REQUESTS = 4;

  private final long[] positions = new long[PLACES];
  private final int[] askers = new int[PLACES];
  private double requests;
  private double pairs;

  /** Takes a client's first request for the packet at a position. */
  void handleRequest(long position) {
    int place = (int) (position % PLACES);
    askers[place] = positions[place] == position ? askers[place] : 0;
    positions[place] = position;
    requests++;
    pairs += askers[place]++;
  }

  void review() {
    requests *= KEPT;
    pairs *= KEPT;
  }

  void clear() {
    requests = 0;
    pairs = 0;
  }

  /** Returns whether so many clients, of which the worst has this loss, share much of it. */
  boolean isEvident(int clients, double worstLoss) {
    return clients > 1
        && requests >= LEAST_REQUESTS * clients
        && 2 * pairs / requests / (clients - 1) > worstLoss + AGREEMENT * (1 - worstLoss);
  }
}
