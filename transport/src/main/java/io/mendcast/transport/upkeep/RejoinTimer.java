package io.mendcast.transport.upkeep;

/**
 * Says when a silent socket should join its group again. A switch with IGMP snooping forgets a
 * member that does not answer queries, typically after 260 s, and a host that hears no queries
 * never answers. Only a new join brings the stream back.
 */
public final class RejoinTimer {
  /** Shorter makes the gap shorter; longer spares a stream that merely pauses a needless join. */
  private static final double FIRST_WAIT_SECONDS = 1;

  /** The wait doubles up to this, since most silence only means that nobody sends. */
  private static final double LONGEST_WAIT_SECONDS = 8;

  private long lastHeard;
  private double silentSeconds;
  private double waitSeconds = FIRST_WAIT_SECONDS;

  /** Takes the socket's count of datagrams, and the time since the last call. */
  public boolean isDue(long heard, double seconds) {
    if (heard != lastHeard) {
      lastHeard = heard;
      silentSeconds = 0;
      waitSeconds = FIRST_WAIT_SECONDS;
      return false;
    }
    silentSeconds += seconds;
    if (silentSeconds < waitSeconds) {
      return false;
    }
    silentSeconds = 0;
    waitSeconds = Math.min(LONGEST_WAIT_SECONDS, 2 * waitSeconds);
    return true;
  }
}
