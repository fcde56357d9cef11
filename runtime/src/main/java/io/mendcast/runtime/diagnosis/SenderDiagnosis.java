package io.mendcast.runtime.diagnosis;

import static java.util.Objects.requireNonNullElse;

import io.mendcast.input.feed.InputNote;
import io.mendcast.runtime.channel.Intake;
import io.mendcast.sender.view.SenderStats;
import io.mendcast.sender.view.SenderView;
import io.mendcast.sender.view.SenderView.Peer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Says how a sender's input does, who is missing, and how the stream reaches the others. */
final class SenderDiagnosis {
  /** An encoder may take this long to start, on a slow host. */
  private static final Duration FIRST_PACKET = Duration.ofSeconds(8);

  /** A receiver that is gone is a warning for this long. After that it is only listed. */
  private static final Duration MISSED = Duration.ofMinutes(10);

  /** A stream whose picture stands still sends only its clock and tables, at far fewer bit/s. */
  private static final double PADDED_RATE = 200_000;

  private static final int NAMED_RECEIVERS = 5;

  private SenderDiagnosis() {}

  /** Takes what the input has logged about its silence, if anything. */
  static Diagnosis of(Reading reading, SenderView view, Optional<String> inputWarning) {
    if (reading.intake().ended()) {
      return Diagnosis.of(Cause.ENDED.says("The input has ended. Sending the last of it."));
    }
    SenderStats sent = (SenderStats) reading.totals().engine();
    List<Finding> findings = new ArrayList<>();
    reading.intake().notes().forEach(note -> findings.add(causeOf(note).says(note.text())));
    gone(view.gone(), sent.receiversGone()).ifPresent(findings::add);
    if (sent.oldReceivers() > 0) {
      findings.add(tooOld(sent.oldReceivers()));
    }
    Diagnosis stream =
        ofInput(reading, inputWarning)
            .map(Diagnosis::of)
            .orElseGet(() -> DeliveryDiagnosis.of(reading.recent(), view));
    findings.addAll(stream.findings());
    return new Diagnosis(findings, stream.neededBudget());
  }

  private static Cause causeOf(InputNote note) {
    return switch (note.kind()) {
      case SCRAMBLED -> Cause.PROGRAM_SCRAMBLED;
      case ON_BACKUP -> Cause.ON_BACKUP;
      case BACKUP_DOWN -> Cause.BACKUP_DOWN;
      case BACKUP_READY -> Cause.BACKUP_READY;
    };
  }

  /** It goes by the input itself, since an encoder repeats the last picture of a dead one. */
  private static Optional<Finding> ofInput(Reading reading, Optional<String> warning) {
    Intake intake = reading.intake();
    if (intake.problem() != null) {
      return Optional.of(Cause.INPUT_UNUSABLE.says(intake.problem()));
    }
    if (reading.isSilent()) {
      String text =
          reading.nothingHeard("check that its source runs and sends there.")
              + (reading.isFlowing() && reading.totals().encoding() != null
                  ? " Viewers see its last picture, frozen."
                  : "")
              + warning.map(line -> " The input's last warning: " + line).orElse("");
      return Optional.of(Cause.INPUT_SILENT.says(text).about(intake.source()));
    }
    if (reading.isFlowing()) {
      return blank(reading);
    }
    return Optional.of(
        reading.stall().compareTo(FIRST_PACKET) < 0
            ? Cause.STARTING.says("No stream is coming in yet.")
            : Cause.STALLED.says(
                "The input is heard, but nothing has been sent for %s; check that it holds a stream with pictures"
                    .formatted(Words.time(reading.stall()))));
  }

  /** A multiplexer that loses its source often keeps up its rate with padding. */
  private static Optional<Finding> blank(Reading reading) {
    if (reading.blank().compareTo(Reading.STOPPED) < 0
        || requireNonNullElse(reading.recent().bitsPerSecond(), 0.0) < PADDED_RATE) {
      return Optional.empty();
    }
    return Optional.of(
        Cause.INPUT_BLANK.says(
            "The input still sends, but has had no picture or sound that Mendcast can read for %s; check what feeds its source"
                .formatted(Words.time(reading.blank()))));
  }

  private static Optional<Finding> gone(List<Peer> gone, long total) {
    if (gone.isEmpty()) {
      return Optional.empty();
    }
    List<String> names = gone.stream().map(SenderDiagnosis::describe).toList();
    boolean lately = gone.stream().anyMatch(peer -> peer.silence().compareTo(MISSED) < 0);
    Cause cause = lately ? Cause.RECEIVERS_GONE : Cause.RECEIVERS_LONG_GONE;
    return Optional.of(
        cause.says(
            "Gone without a goodbye: "
                + Words.list(names, Math.max(total, names.size()), NAMED_RECEIVERS)));
  }

  private static String describe(Peer peer) {
    String behind =
        peer.receivers() > 1 ? " with " + Words.count(peer.receivers(), "receiver") : "";
    return peer.label() + behind + " (not heard for " + Words.time(peer.silence()) + ")";
  }

  private static Finding tooOld(long receivers) {
    return Cause.OLD_RECEIVERS.says(
        (receivers == 1
                ? "One receiver plays nothing, because it runs"
                : receivers + " receivers play nothing, because they run")
            + " version 0.1.0, which cannot read a compact stream. Upgrade Mendcast there, or turn compact off.");
  }
}
