package io.mendcast.sender;

/** The running totals behind {@link SenderStats}. */
final class Counters {
  long sourcePackets;
  long sourceBytes;
  long repairPackets;
  long repairBytes;
  long heartbeats;
  long feedback;
  long rejected;

  SenderStats snapshot(long receivers, long skippedBytes) {
    return new SenderStats(
        sourcePackets,
        sourceBytes,
        repairPackets,
        repairBytes,
        heartbeats,
        feedback,
        receivers,
        rejected,
        skippedBytes);
  }
}
