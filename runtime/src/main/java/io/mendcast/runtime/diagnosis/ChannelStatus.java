package io.mendcast.runtime.diagnosis;

import io.mendcast.runtime.channel.ChannelRunner;
import io.mendcast.runtime.channel.ChannelTotals;
import io.mendcast.sender.view.SenderView;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How one channel stands at one moment.
 *
 * @param role the name of its command
 * @param reading null until its engine has started
 * @param log its latest warnings and errors, newest first
 * @param retryIn the time to the next try, if it has failed and gets one
 */
public record ChannelStatus(
    String name,
    String role,
    ChannelRunner.State state,
    Diagnosis diagnosis,
    @Nullable Reading reading,
    List<Journal.Line> log,
    @Nullable Duration retryIn) {
  /** The status of a channel that awaits no further try. */
  public ChannelStatus(
      String name,
      String role,
      ChannelRunner.State state,
      Diagnosis diagnosis,
      @Nullable Reading reading,
      List<Journal.Line> log) {
    this(name, role, state, diagnosis, reading, log, null);
  }

  public ChannelStatus withRetryIn(@Nullable Duration time) {
    return new ChannelStatus(name, role, state, diagnosis, reading, log, time);
  }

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
