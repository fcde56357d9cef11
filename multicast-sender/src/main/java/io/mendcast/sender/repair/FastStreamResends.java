package io.mendcast.sender.repair;

import io.mendcast.selection.Scheme;
import io.mendcast.selection.model.Allowance;
import io.mendcast.selection.model.Plan;
import io.mendcast.sender.feedback.OpenLosses;
import io.mendcast.sender.settings.SenderSettings;
import org.jspecify.annotations.Nullable;

/**
 * Tells when one receiver of a fast stream gets plain resends in place of a search for subsets. The
 * search would take time that a busy host does not have. It would also give up whole frames, which
 * costs more PSNR than scattered flaws do.
 */
final class FastStreamResends {
  /** A stream counts as fast from this many open packets: about 12 Mbit/s at 1 s of latency. */
  static final int MIN_OPEN_PACKETS = 1024;

  /** The greedy choice runs in one piece, and its time grows with the square of the losses. */
  static final int MAX_GREEDY_LOSSES = 512;

  private FastStreamResends() {}

  /**
   * Returns the plan that resends all, if just one receiver lacks packets and the budget is ample.
   */
  static @Nullable Plan ofAll(
      OpenLosses losses, SenderSettings settings, boolean budgetShort, Allowance allowance) {
    if (!isFast(losses)
        || !settings.scheme().selectsSubsets()
        || budgetShort
        || losses.sampled()
        || losses.receivers().size() != 1) {
      return null;
    }
    OpenLosses.Receiver only = losses.receivers().get(0);
    boolean holdsParity = !only.entry().lack().held().isEmpty();
    return !holdsParity && allowance.hasToSpare(only.lost().length)
        ? Plan.resending(only.lost())
        : null;
  }

  /** Returns whether to choose resends greedily, as the {@code radio} scheme does. */
  static boolean areChosenGreedily(OpenLosses losses, SenderSettings settings, int audience) {
    return isFast(losses)
        && audience == 1
        && settings.scheme() == Scheme.AUTO
        && !settings.dropFrames()
        && losses.mostLosses() <= MAX_GREEDY_LOSSES;
  }

  private static boolean isFast(OpenLosses losses) {
    return losses.scope().open() >= MIN_OPEN_PACKETS;
  }
}
