package io.mendcast.cli.options;

import io.mendcast.cli.values.OrAuto;
import io.mendcast.cli.values.Values;
import io.mendcast.sender.settings.Objective;
import io.mendcast.sender.settings.SenderSettings;
import io.mendcast.text.Failure;
import java.net.InetSocketAddress;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/**
 * The settings of the sender engine that {@code send} and {@code simulate} take alike. Null stands
 * for one that the user has not stated.
 */
public final class CommonRepairOptions {
  @Reloadable
  @Option(
      names = "--unicast-budget",
      paramLabel = "SHARE",
      converter = OrAuto.Share.class,
      description =
          "The most bytes to resend to single receivers, as a share of the stream's. With auto the"
              + " sender decides. If only --repair-budget is given, it resends nothing."
              + " Default: ${bundle:default--unicast-budget}.")
  private @Nullable OrAuto<Double> unicastBudget;

  @Reloadable
  @Option(
      names = "--objective",
      paramLabel = "NAME",
      description =
          "Whose picture a short budget serves: average or worst. Default: ${bundle:default--objective}.")
  private @Nullable Objective objective;

  @Option(
      names = "--drop-frames",
      description =
          "While the budget is short, leave out frames that no other needs, and spend their bytes on repair.")
  private @Nullable Boolean dropFrames;

  @Option(
      names = "--compact",
      description =
          "Leave out bytes that receivers can put back, and let repair use them. Receivers of 0.1.0 cannot read it."
              + " A stream with a --name and no --group is compact unless --compact=false is given.")
  private @Nullable Boolean compact;

  @Option(
      names = "--link-rate",
      paramLabel = "RATE",
      converter = Values.Rate.class,
      description =
          "The narrowest link, counted in Ethernet frames. All that is sent keeps to it. Default: measured.")
  private @Nullable Double linkRate;

  @Option(names = "--no-feedback", description = "Ask for no reports; send parity unasked.")
  private @Nullable Boolean noFeedback;

  @Reloadable
  @Option(
      names = "--assume-loss",
      paramLabel = "SHARE",
      converter = Values.Share.class,
      description =
          "The loss that unasked parity is sized for, until one is reported."
              + " Default: ${bundle:default--assume-loss}.")
  private @Nullable Double assumedLoss;

  @Reloadable
  @Option(
      names = "--assume-burst",
      paramLabel = "PACKETS",
      description =
          "The mean length of a run of those losses. Default: ${bundle:default--assume-burst}.")
  private double assumedBurst = SenderSettings.DEFAULT_ASSUMED_BURST;

  /** Returns a builder that has been told what the user stated, and nothing else. */
  public SenderSettings.Builder builder(InetSocketAddress group) {
    SenderSettings.Builder builder = SenderSettings.builder(group);
    Optional.ofNullable(unicastBudget)
        .ifPresent(share -> share.apply(builder::unicastBudget, builder::autoUnicastBudget));
    Optional.ofNullable(objective).ifPresent(builder::objective);
    Optional.ofNullable(dropFrames).ifPresent(builder::dropFrames);
    Optional.ofNullable(compact).ifPresent(builder::compact);
    Optional.ofNullable(linkRate).ifPresent(builder::linkRate);
    Optional.ofNullable(noFeedback).ifPresent(none -> builder.feedback(!none));
    Optional.ofNullable(assumedLoss).ifPresent(builder::assumedLoss);
    return builder.assumedBurst(assumedBurst);
  }

  /** Runs checks of {@link SenderSettings}, and makes their complaint one about a flag. */
  public static void checkFlags(Runnable checks) {
    try {
      checks.run();
    } catch (IllegalArgumentException outOfRange) {
      throw asUsage(outOfRange);
    }
  }

  static Failure asUsage(IllegalArgumentException outOfRange) {
    return Failure.usage("--" + outOfRange.getMessage());
  }
}
