package io.mendcast.cli;

import io.mendcast.sender.view.SenderView;
import io.mendcast.transport.OutputStats;
import org.jspecify.annotations.Nullable;

/**
 * How one channel stands at one moment.
 *
 * @param role the name of its command
 * @param totals its engine's, once that has started
 */
record Reading(
    String name,
    String role,
    Channel.State state,
    Verdict verdict,
    Figures recent,
    @Nullable Record totals,
    @Nullable OutputStats outputs,
    @Nullable SenderView view) {
  /**
   * The last ten seconds or so. Shares run from 0 to 1. What the role cannot know is null.
   *
   * @param repairOverhead repair bytes as a share of the stream's
   */
  record Figures(
      @Nullable Double bitsPerSecond,
      @Nullable Long receivers,
      @Nullable Double framesIntact,
      @Nullable Double lossBeforeRepair,
      @Nullable Double lossAfterRepair,
      @Nullable Double repairOverhead,
      @Nullable Double repairBudget) {
    static final Figures NONE = new Figures(null, null, null, null, null, null, null);
  }
}
