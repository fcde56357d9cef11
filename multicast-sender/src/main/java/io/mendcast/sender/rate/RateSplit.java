package io.mendcast.sender.rate;

import io.mendcast.sender.stream.DatagramSizes;

/** Divides a link's rate among the stream, its headers and repair. Rates are in bit/s. */
final class RateSplit {
  /** This share of the link is planned for. The rest lets the queue behind a large frame drain. */
  private static final double USED = 0.95;

  /** Repair takes about this many times the loss, since receivers lose different packets. */
  private static final double REPAIR_PER_LOSS = 2.5;

  /** What is kept for repair even with no loss, as a share of the stream. */
  private static final double MIN_REPAIR = 0.02;

  /** Further headers each second: of a frame's last packet, which is seldom full, and of polls. */
  private static final double EXTRA_HEADERS = 30;

  /** The stream gets at least this share of a link, however slow that is. */
  private static final double MIN_STREAM = 0.1;

  private final double framing;
  private final double fixedRate;

  /** {@code headerBytes} is what the link adds to each datagram. */
  RateSplit(DatagramSizes sizes, int headerBytes) {
    int overheadBytes = sizes.parityOverheadBytes() + headerBytes;
    framing = 1 + (double) overheadBytes / sizes.payloadBytes();
    fixedRate = EXTRA_HEADERS * overheadBytes * Byte.SIZE;
  }

  /** Returns what to keep for repair, as a share of the stream. */
  static double repairShare(double loss, double repairBudget) {
    return Math.min(repairBudget, MIN_REPAIR + REPAIR_PER_LOSS * loss);
  }

  /** Returns the rate of TS packets that fits a link. */
  double streamRate(double linkRate, double repairShare) {
    double left = Math.max(USED * linkRate - fixedRate, MIN_STREAM * linkRate);
    return left / framing / (1 + repairShare);
  }

  /** Returns the link that a rate of TS packets needs. */
  double linkRate(double streamRate, double repairShare) {
    return (streamRate * framing * (1 + repairShare) + fixedRate) / USED;
  }
}
