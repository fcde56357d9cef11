package io.mendcast.runtime.diagnosis;

import static java.util.Objects.requireNonNullElse;

import io.mendcast.protocol.message.Beacon;
import java.util.Optional;

/** Follows the stream from the sender to a receiver's playout, and says where it stops. */
final class ReceiverDiagnosis {
  private static final String CAUSES =
      "check that a sender runs with the same --name or --group, that both ends use the right"
          + " --interface, and that no firewall, router or IGMP snooping is in the way";

  private ReceiverDiagnosis() {}

  /** Does not blame the network if the receiver {@code refuses} what it brings. */
  static Optional<Finding> of(Reading reading, boolean refuses) {
    Beacon beacon = reading.intake().beacon();
    if (reading.intake().ended()) {
      return Optional.of(Cause.ENDED.says("The sender has ended its stream."));
    }
    if (beacon != null && !reading.isSilent()) {
      return Optional.of(ofStream(reading, beacon));
    }
    if (refuses) {
      return Optional.empty();
    }
    return Optional.of(
        reading.isSilent()
            ? Cause.NO_SENDER.says(reading.nothingHeard(CAUSES)).about(reading.intake().source())
            : Cause.STARTING.says("Listening for a sender."));
  }

  private static Finding ofStream(Reading reading, Beacon beacon) {
    if (reading.isIdle()) {
      return Cause.SENDER_IDLE
          .says(
              "The sender is running, but its input has been silent for %s; the network is not at fault"
                  .formatted(Words.time(reading.idle())))
          .about("the sender's input");
    }
    if (!reading.isFlowing()) {
      return reading.stall().compareTo(Reading.STOPPED.plusMillis(beacon.latencyMillis())) < 0
          ? Cause.STARTING.says("The sender is heard. Its stream plays once the latency is over.")
          : Cause.STALLED.says(
              "The sender sends a stream, but nothing of it has been played for %s; check that the network passes datagrams of full size"
                  .formatted(Words.time(reading.stall())));
    }
    return requireNonNullElse(reading.recent().lossAfterRepair(), 0.0) == 0
        ? Cause.WELL.says("The stream is whole.")
        : Cause.LOSS.says(
            "Some packets are not repaired in time. The sender's status says what would do.");
  }
}
