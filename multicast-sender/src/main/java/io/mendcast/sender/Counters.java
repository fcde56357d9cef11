package io.mendcast.sender;

import io.mendcast.protocol.message.Cohort;
import io.mendcast.protocol.peers.Roster;
import java.util.List;

/** The running totals behind {@link SenderStats}. */
final class Counters {
  long sourcePackets;
  long sourceBytes;
  long repairPackets;
  long repairBytes;
  long droppedBytes;
  long heartbeats;
  long feedback;
  long rejected;

  SenderStats snapshot(Roster roster, long skippedBytes) {
    List<Cohort> cohorts = roster.cohorts();
    Climate climate = Climate.of(cohorts);
    long receivers = cohorts.stream().mapToLong(Cohort::receivers).sum();
    return new SenderStats(
        sourcePackets,
        sourceBytes,
        repairPackets,
        repairBytes,
        heartbeats,
        feedback,
        receivers,
        roster.proxies().size(),
        climate.meanLoss(),
        climate.meanResidual(),
        rejected,
        skippedBytes,
        droppedBytes);
  }
}
