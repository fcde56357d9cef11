package io.mendcast.runtime.lineup;

import io.mendcast.runtime.channel.ChannelRunner;
import io.mendcast.runtime.diagnosis.Cause;
import io.mendcast.runtime.diagnosis.Finding;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A channel that the status lists.
 *
 * @param runner null if it has none now, and then there is at least one finding
 * @param findings what a reading of the runner cannot tell
 * @param retryIn the time to the next try, if it has failed and gets one
 */
public record ListedChannel(
    String name,
    String role,
    ChannelRunner.State state,
    @Nullable ChannelRunner runner,
    List<Finding> findings,
    @Nullable Duration retryIn) {

  public static ListedChannel of(ChannelRunner runner) {
    return new ListedChannel(runner.name(), runner.role(), runner.state(), runner, List.of(), null);
  }

  public ListedChannel with(List<Finding> more) {
    List<Finding> all = Stream.concat(findings.stream(), more.stream()).toList();
    return new ListedChannel(name, role, state, runner, all, retryIn);
  }

  /** Returns a failed channel with the time of its next try. */
  public ListedChannel retried(Backoff backoff, long nowNanos) {
    Duration left = backoff.left(nowNanos);
    return new ListedChannel(name, role, state, runner, findings, left)
        .with(List.of(Cause.FAILED.says("It is tried again in " + left.toSeconds() + " s.")));
  }
}
