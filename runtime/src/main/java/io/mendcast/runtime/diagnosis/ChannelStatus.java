package io.mendcast.runtime.diagnosis;

import io.mendcast.runtime.channel.ChannelRunner;
import io.mendcast.runtime.channel.ChannelTotals;
import io.mendcast.sender.view.SenderView;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How one channel stands at one moment.
 *
 * @param role the name of its command
 * @param reading null until its engine has started
 * @param log its latest warnings and errors, newest first
 */
public record ChannelStatus(
    String name,
    String role,
    ChannelRunner.State state,
    Diagnosis diagnosis,
    @Nullable Reading reading,
    List<Journal.Line> log) {
  public Figures recent() {
    return reading == null ? Figures.NONE : reading.recent();
  }

  public @Nullable ChannelTotals totals() {
    return reading == null ? null : reading.totals();
  }

  public @Nullable SenderView view() {
    return reading == null ? null : reading.view();
  }

  /** Returns the same figures, for when no newer ones can be had. */
  public ChannelStatus outdated() {
    Finding stuck = Cause.STUCK.says("A channel does not answer, so these figures are old.");
    return new ChannelStatus(name, role, state, Diagnosis.of(stuck), reading, log);
  }
}
