package io.mendcast.sender;

/**
 * The packets that a round is about, as positions in the log.
 *
 * @param first the first that reports cover
 * @param firstOpen the first that parity can still reach in time
 * @param end the end of the last closed window
 */
record Scope(long first, long firstOpen, long end) {
  int open() {
    return (int) (end - firstOpen);
  }
}
