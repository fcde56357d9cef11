package io.mendcast.runtime.status;

import static java.util.Objects.requireNonNullElse;

import com.google.common.collect.Iterables;
import io.mendcast.proxy.ProxyStats;
import io.mendcast.runtime.channel.ChannelTotals;
import io.mendcast.runtime.output.OutputStats;
import io.mendcast.runtime.status.ChannelStatus.Figures;
import io.mendcast.selection.Scheme;
import io.mendcast.selection.loss.LossModel;
import io.mendcast.sender.path.PathView;
import io.mendcast.sender.repair.Advice;
import io.mendcast.sender.settings.SenderSettings;
import io.mendcast.sender.view.SenderStats;
import io.mendcast.sender.view.SenderView;
import io.mendcast.text.Failure;
import io.mendcast.text.Secrets;
import java.math.BigDecimal;
import java.math.MathContext;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A channel's state in words: how it does, and what would help.
 *
 * @param neededBudget the repair budget that would do, when the present one is too small
 */
public record StatusVerdict(Level level, String text, @Nullable Double neededBudget) {
  /** Receivers' figures fade slowly, so a loss below this is taken for a thing of the past. */
  private static final double NEGLIGIBLE = 1e-4;

  private static final String LINK_FULL =
      "The link leaves too little room for repair. Send a slower stream, or try compact and"
          + " drop-frames.";

  /** Beyond this the link is broken, and no budget is worth advising. */
  private static final double HOPELESS_LOSS = 0.5;

  /** How much attention the channel needs. */
  public enum Level {
    GOOD,
    WAITING,
    WARNING,
    FAILED
  }

  static StatusVerdict waiting(String text) {
    return new StatusVerdict(Level.WAITING, text, null);
  }

  static StatusVerdict ofFailure(Throwable cause) {
    String words = Failure.explain(cause).orElse("the log says why");
    return new StatusVerdict(Level.FAILED, "Failed: " + Secrets.hide(words), null);
  }

  /** Makes a sentence of a line of the log. */
  static StatusVerdict ofInputProblem(String problem) {
    return warning(Character.toUpperCase(problem.charAt(0)) + problem.substring(1) + ".");
  }

  /** Judges a channel that runs. */
  static StatusVerdict of(
      Figures recent, @Nullable ChannelTotals totals, @Nullable SenderView view) {
    if (totals != null && totals.engine() instanceof ProxyStats proxy) {
      return proxy.connected()
          ? good("Passing reports on to the sender.")
          : warning("No upstream address leads to a sender. Check upstream and its firewall.");
    }
    if (requireNonNullElse(recent.bitsPerSecond(), 0.0) == 0) {
      return waiting("No stream is coming in.");
    }
    SenderStats sent =
        totals != null && totals.engine() instanceof SenderStats stats ? stats : null;
    if (sent != null && sent.oldReceivers() > 0) {
      return tooOld(sent.oldReceivers());
    }
    if (view != null) {
      return ofSender(recent, view, sent == null ? 0 : sent.savedShare());
    }
    OutputStats outputs = totals == null ? null : totals.outputs();
    if (outputs != null && outputs.outputsFailed() > 0) {
      return warning("An output has failed; the log says why.");
    }
    return requireNonNullElse(recent.lossAfterRepair(), 0.0) == 0
        ? good("The stream is whole.")
        : warning("Some packets are not repaired in time. The sender's status says what would do.");
  }

  /** Writes a share with two digits that matter, or three from 100% on. */
  public static String percent(double share) {
    MathContext digits = new MathContext(share < 1 ? 2 : 3);
    return BigDecimal.valueOf(100 * share).round(digits).stripTrailingZeros().toPlainString() + "%";
  }

  private static StatusVerdict ofSender(Figures recent, SenderView view, double savedShare) {
    SenderSettings settings = view.settings();
    PathView path = view.path();
    // This comes first, since viewers that get nothing send no reports.
    if (path.fallsShort() || path.tooSlow() || path.copies() > 0) {
      return warning(sentences(path.findings(), path.remedies(settings)));
    }
    long receivers = requireNonNullElse(recent.receivers(), 0L);
    if (receivers == 0) {
      return settings.feedback()
          ? waiting("Sending, but no receiver has reported.")
          : good("Sending without feedback, so nothing is known of the receivers.");
    }
    // Frames that the sender drops harm the picture, and do not count as lost packets.
    boolean fewLosses = requireNonNullElse(recent.lossAfterRepair(), 0.0) < NEGLIGIBLE;
    if ((fewLosses && !(settings.dropFrames() && view.budgetShort()))
        || requireNonNullElse(recent.framesIntact(), 0.0) == 1) {
      return good(sentences(List.of("The receivers get the whole picture."), path.findings()));
    }
    if (!path.obstacles(settings).isEmpty()) {
      return warning(sentences(path.findings(), path.obstacles(settings)));
    }
    if (path.linkFull()) {
      return warning(sentences(path.findings(), List.of(LINK_FULL)));
    }
    // What saves up for heavy packets is never quite used up.
    if (requireNonNullElse(recent.unicastOverhead(), 0.0) > 0.9 * settings.unicastBudget()
        && settings.unicastBudget() > 0
        && !settings.automatic().unicastBudget()) {
      return warning(
          "The unicast budget of %s is used up. Raise it, or the repair budget if many lose packets."
              .formatted(percent(settings.unicastBudget())));
    }
    return settings.scheme() == Scheme.NONE
        ? warning("Repair is off. Set the scheme to auto.")
        : ofBudget(recent, view, receivers, savedShare);
  }

  /** Says whether the repair budget or the latency is why packets stay lost. */
  private static StatusVerdict ofBudget(
      Figures recent, SenderView view, long receivers, double savedShare) {
    SenderSettings settings = view.settings();
    PathView path = view.path();
    double bitsPerSecond = requireNonNullElse(recent.bitsPerSecond(), 0.0);
    LossModel typical = view.typicalLoss();
    if (typical.rate() > HOPELESS_LOSS) {
      return warning(
          "Most packets are lost on the way. Check that the links can carry the stream.");
    }
    Advice advice =
        Advice.of(
            (int) receivers,
            typical,
            Duration.ofNanos(path.latencyNanos()),
            view.roundTrip(),
            bitsPerSecond);
    double needed = neededBudget(advice, savedShare);
    if (needed > settings.repairBudget()) {
      String who = receivers == 1 ? "one receiver that loses" : receivers + " receivers that lose";
      return tooSmall(settings, who + " " + percent(typical.rate()), needed);
    }
    double worst = view.receivers().stream().mapToDouble(SenderView.Peer::loss).max().orElse(0);
    if (view.budgetShort() && worst <= HOPELESS_LOSS) {
      LossModel loss = new LossModel(worst, typical.burst());
      Advice alone =
          Advice.of(
              1, loss, Duration.ofNanos(path.latencyNanos()), view.roundTrip(), bitsPerSecond);
      needed = neededBudget(alone, savedShare);
      if (needed > settings.repairBudget()) {
        return tooSmall(settings, "the worst receiver, which loses " + percent(worst), needed);
      }
    }
    return warning(
        advice.rounds() < 2
            ? "Some packets stay lost. The latency leaves little time for repair; raise it."
            : "Some packets stayed lost lately, though the budget suits the loss. Look at the worst"
                + " receivers for an outage or a busy host.");
  }

  /** The bytes that compaction saves need no repair, and pay for some. Whole percents will do. */
  private static double neededBudget(Advice advice, double savedShare) {
    return advice.repairBudget() - Math.floor(100 * savedShare * (1 + advice.repairBudget())) / 100;
  }

  private static StatusVerdict tooOld(long receivers) {
    return warning(
        (receivers == 1
                ? "One receiver plays nothing, because it runs"
                : receivers + " receivers play nothing, because they run")
            + " version 0.1.0, which cannot read a compact stream. Upgrade Mendcast there, or turn compact off.");
  }

  private static StatusVerdict tooSmall(SenderSettings settings, String forWhom, double advised) {
    double needed = Math.min(advised, SenderSettings.MAX_REPAIR_BUDGET);
    return new StatusVerdict(
        Level.WARNING,
        "The repair budget of %s is too small for %s. About %s would do."
            .formatted(percent(settings.repairBudget()), forWhom, percent(needed)),
        needed);
  }

  private static String sentences(List<String> first, List<String> second) {
    return String.join(" ", Iterables.concat(first, second));
  }

  private static StatusVerdict good(String text) {
    return new StatusVerdict(Level.GOOD, text, null);
  }

  private static StatusVerdict warning(String text) {
    return new StatusVerdict(Level.WARNING, text, null);
  }
}
