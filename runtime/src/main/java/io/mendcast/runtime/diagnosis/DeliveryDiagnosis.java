package io.mendcast.runtime.diagnosis;

import static io.mendcast.runtime.diagnosis.Words.percent;
import static java.util.Objects.requireNonNullElse;

import com.google.common.collect.Iterables;
import io.mendcast.protocol.peers.Invitations;
import io.mendcast.selection.Scheme;
import io.mendcast.sender.path.PathView;
import io.mendcast.sender.settings.SenderSettings;
import io.mendcast.sender.view.SenderView;
import io.mendcast.sender.view.SenderView.BudgetAdvice;
import io.mendcast.sender.view.SenderView.Peer;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Says whether the receivers that are heard get the whole stream, and else what would help. */
final class DeliveryDiagnosis {
  /** Receivers' figures fade slowly, so a loss below this is taken for a thing of the past. */
  private static final double NEGLIGIBLE = 1e-4;

  /** Beyond this the link is broken, and no budget is worth advising. */
  private static final double HOPELESS_LOSS = 0.5;

  /** One receiver that lacks this share of the packets is not hidden by the mean of all. */
  private static final double VISIBLE = 0.01;

  /** A budget saves up for heavy packets, so even one that is short is never quite used up. */
  private static final double USED_UP = 0.9;

  private static final int NAMED_RECEIVERS = 3;

  private static final String LINK_FULL =
      "The link leaves too little room for repair. Send a slower stream, or try compact and"
          + " drop-frames.";

  /** A missing lane looks like heavy loss, for which no budget or latency is worth advising. */
  private static final String LANE_LOST =
      "Some packets stay lost. Each path carries one lane, so a receiver needs them all for every"
          + " frame. If it has them, raise the repair budget.";

  private DeliveryDiagnosis() {}

  static Diagnosis of(Figures recent, SenderView view) {
    Optional<Finding> plain = unlessBudget(recent, view);
    if (plain.isPresent()) {
      return Diagnosis.of(plain.get());
    }
    List<Finding> findings = new ArrayList<>();
    BudgetAdvice advice = advice(recent, view);
    if (advice != null) {
      findings.add(tooSmall(view.settings(), advice));
    }
    hopeless(view).ifPresent(findings::add);
    if (findings.isEmpty()) {
      findings.add(despiteBudget(view));
    }
    return new Diagnosis(findings, advice == null ? null : advice.budget());
  }

  /** Returns nothing if packets stay lost, and only the budget or the latency can be why. */
  private static Optional<Finding> unlessBudget(Figures recent, SenderView view) {
    SenderSettings settings = view.settings();
    PathView path = view.path();
    // This comes first, since viewers that get nothing send no reports.
    if (path.fallsShort() || path.tooSlow() || path.copies() > 0) {
      return found(Cause.PATH, path.findings(), path.remedies(settings));
    }
    if (requireNonNullElse(recent.receivers(), 0L) == 0) {
      return settings.feedback()
          ? found(Cause.NO_RECEIVERS, "Sending, but no receiver reports.")
          : found(Cause.WELL, "Sending without feedback, so nothing is known of the receivers.");
    }
    if (isWhole(recent, view)) {
      return found(Cause.WELL, List.of(whole(recent, view)), path.findings());
    }
    if (settings.splitLanes() > 1) {
      return found(Cause.LOSS, LANE_LOST);
    }
    if (!path.obstacles(settings).isEmpty()) {
      return found(Cause.PATH, path.findings(), path.obstacles(settings));
    }
    if (path.linkFull()) {
      return found(Cause.PATH, path.findings(), List.of(LINK_FULL));
    }
    if (requireNonNullElse(recent.unicastOverhead(), 0.0) > USED_UP * settings.unicastBudget()
        && settings.unicastBudget() > 0
        && !settings.automatic().unicastBudget()) {
      return found(
          Cause.BUDGET,
          "The unicast budget of %s is used up. Raise it, or the repair budget if many lose packets."
              .formatted(percent(settings.unicastBudget())));
    }
    return settings.scheme() == Scheme.NONE
        ? found(Cause.LOSS, "Repair is off. Set the scheme to auto.")
        : Optional.empty();
  }

  /**
   * The sender's figure is for parity alone. Where top-ups do the work and leave most of the budget
   * unused, it is not what is needed, and stating it would even turn them off.
   */
  private static @Nullable BudgetAdvice advice(Figures recent, SenderView view) {
    double parity = requireNonNullElse(recent.repairOverhead(), 0.0);
    boolean toppedUp =
        requireNonNullElse(recent.unicastOverhead(), 0.0) > parity
            && parity < USED_UP * view.settings().repairBudget();
    return toppedUp ? null : view.advice();
  }

  private static boolean isWhole(Figures recent, SenderView view) {
    if (advice(recent, view) != null
        && requireNonNullElse(recent.lossAfterRepair(), 0.0) >= NEGLIGIBLE) {
      return false;
    }
    // Frames that the sender drops harm the picture, and do not count as lost packets.
    boolean fewLosses =
        requireNonNullElse(recent.lossAfterRepair(), 0.0) < NEGLIGIBLE
            && view.receivers().stream().allMatch(peer -> peer.residualLoss() < VISIBLE)
            && !(view.settings().dropFrames() && view.budgetShort());
    return fewLosses || requireNonNullElse(recent.framesIntact(), 0.0) == 1;
  }

  private static String whole(Figures recent, SenderView view) {
    if (requireNonNullElse(recent.receivers(), 0L) > Invitations.MAX_AUDIENCE) {
      return "The receivers that are heard get the whole picture. Among more than %d, one that is cut off is not noticed."
          .formatted(Invitations.MAX_AUDIENCE);
    }
    return (view.gone().isEmpty() ? "The receivers" : "The receivers that are heard")
        + " get the whole picture.";
  }

  private static Finding tooSmall(SenderSettings settings, BudgetAdvice advice) {
    String who =
        advice.receivers() == 1
            ? advice.worst().label() + ", which loses "
            : advice.receivers() + " receivers that lose up to ";
    return Cause.BUDGET.says(
        "The repair budget of %s is too small for %s. About %s would do."
            .formatted(
                percent(settings.repairBudget()),
                who + percent(advice.loss()),
                percent(advice.budget())));
  }

  private static Finding despiteBudget(SenderView view) {
    String where =
        view.receivers().stream()
            .findFirst()
            .filter(worst -> worst.residualLoss() > 0)
            .map(worst -> ", most at " + worst.label() + ", which loses " + percent(worst.loss()))
            .orElse("");
    return Cause.LOSS.says(
        view.fewRounds()
            ? "Some packets stay lost"
                + where
                + ". The latency leaves too little time for repair; "
                + (view.settings().automatic().latency()
                    ? "it is automatic, so give a longer one as --latency."
                    : "raise it.")
            : "Some packets stayed lost lately"
                + where
                + ". The budget suits the loss, so if that goes on, look for an outage or a busy host.");
  }

  private static Optional<Finding> hopeless(SenderView view) {
    List<String> names =
        view.receivers().stream()
            .filter(peer -> peer.loss() > HOPELESS_LOSS)
            .map(Peer::label)
            .toList();
    return names.isEmpty()
        ? Optional.empty()
        : found(
            Cause.LOSS,
            "Most packets are lost on the way to %s. Check that the links can carry the stream."
                .formatted(Words.list(names, names.size(), NAMED_RECEIVERS)));
  }

  private static Optional<Finding> found(Cause cause, List<String> first, List<String> second) {
    return found(cause, String.join(" ", Iterables.concat(first, second)));
  }

  private static Optional<Finding> found(Cause cause, String text) {
    return Optional.of(cause.says(text));
  }
}
