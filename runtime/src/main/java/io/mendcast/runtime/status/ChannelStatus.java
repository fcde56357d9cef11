package io.mendcast.runtime.status;

import io.mendcast.runtime.channel.ChannelRunner;
import io.mendcast.runtime.channel.ChannelTotals;
import io.mendcast.sender.view.SenderView;
import org.jspecify.annotations.Nullable;

/**
 * How one channel stands at one moment.
 *
 * @param role the name of its command
 * @param totals null until its engine has started
 */
public record ChannelStatus(
    String name,
    String role,
    ChannelRunner.State state,
    StatusVerdict verdict,
    Figures recent,
    @Nullable ChannelTotals totals,
    @Nullable SenderView view) {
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
    static final Figures NONE = new Figures(null, null, null, null, null, null, null, null, null);
  }
}
