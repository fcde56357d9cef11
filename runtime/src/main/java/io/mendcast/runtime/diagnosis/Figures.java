package io.mendcast.runtime.diagnosis;

import io.mendcast.proxy.ProxyStats;
import io.mendcast.receiver.ReceiverStats;
import io.mendcast.sender.view.SenderStats;
import io.mendcast.sender.view.SenderView;
import org.jspecify.annotations.Nullable;

/**
 * The last ten seconds or so. Shares run from 0 to 1. What the role cannot know is null.
 *
 * @param repairOverhead repair bytes as a share of the stream's
 * @param unicastOverhead the same for what is resent to single receivers
 */
public record Figures(
    @Nullable Double bitsPerSecond,
    @Nullable Long receivers,
    @Nullable Double framesIntact,
    @Nullable Double lossBeforeRepair,
    @Nullable Double lossAfterRepair,
    @Nullable Double repairOverhead,
    @Nullable Double repairBudget,
    @Nullable Double unicastOverhead,
    @Nullable Double unicastBudget) {
  public static final Figures NONE =
      new Figures(null, null, null, null, null, null, null, null, null);

  /** Compares an engine's totals with those of {@code spanNanos} before. */
  static Figures between(
      Record earlier,
      Record totals,
      long spanNanos,
      @Nullable SenderView view,
      @Nullable Double framesIntact) {
    if (totals instanceof SenderStats now && earlier instanceof SenderStats then && view != null) {
      boolean heard = now.receivers() > 0;
      long saved = now.inputBytesSaved() - then.inputBytesSaved();
      long unsent = saved + now.inputBytesDropped() - then.inputBytesDropped();
      return new Figures(
          rate(now.sourceBytes() - then.sourceBytes(), spanNanos),
          now.receivers(),
          heard ? framesIntact : null,
          heard ? now.meanLoss() : null,
          heard ? now.meanResidualLoss() : null,
          share(
              Math.max(0, now.repairBytes() - then.repairBytes() - unsent),
              now.sourceBytes() - then.sourceBytes() + unsent),
          view.settings().repairBudget(),
          share(now.unicastBytes() - then.unicastBytes(), now.sourceBytes() - then.sourceBytes()),
          view.settings().unicastBudget());
    }
    if (totals instanceof ReceiverStats now && earlier instanceof ReceiverStats then) {
      long leftOut = now.packetsLeftOut() - then.packetsLeftOut();
      long lost = leftOut + now.packetsRecovered() - then.packetsRecovered();
      return new Figures(
          rate(now.bytesPlayed() - then.bytesPlayed(), spanNanos),
          null,
          null,
          share(lost, lost + now.packetsReceived() - then.packetsReceived()),
          share(leftOut, leftOut + now.packetsPlayed() - then.packetsPlayed()),
          null,
          null,
          null,
          null);
    }
    return new Figures(
        null, ((ProxyStats) totals).receivers(), null, null, null, null, null, null, null);
  }

  private static double rate(long bytes, long spanNanos) {
    return spanNanos == 0 ? 0 : 8e9 * (double) bytes / (double) spanNanos;
  }

  private static @Nullable Double share(long part, long whole) {
    return whole <= 0 ? null : (double) part / (double) whole;
  }
}
