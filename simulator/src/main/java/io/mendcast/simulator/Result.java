package io.mendcast.simulator;

import java.util.List;

/**
 * What one run gave.
 *
 * @param pictures what each receiver put out
 * @param repairOverhead repair bytes as a share of source bytes
 * @param unicastOverhead the same for what was resent to single receivers
 * @param extraPackets every datagram but the source packets, in both directions, as a share of
 *     those
 * @param extraBytes the IP bytes in both directions, beyond those of plain UDP with 7 TS packets a
 *     datagram, as a share of those
 * @param feedbackPacketsPerSecond what reached the sender
 * @param frameBytes all that was sent, in both directions, as Ethernet frames
 * @param airtime the share of the time in which the access point's channel was busy; 0 on a wire
 */
public record Result(
    List<ReceivedClip> pictures,
    double repairOverhead,
    double unicastOverhead,
    double extraPackets,
    double extraBytes,
    double feedbackPacketsPerSecond,
    double frameBytes,
    double airtime) {
  /** Returns the mean share of frames intact. */
  public double framesIntact() {
    return pictures.stream().mapToDouble(ReceivedClip::framesIntact).average().orElse(1);
  }
}
