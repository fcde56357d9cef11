package io.mendcast.runtime.channel;

import io.mendcast.input.feed.InputNote;
import io.mendcast.protocol.message.Beacon;
import io.mendcast.protocol.wire.Rejection;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What comes in to a channel: a sender's input, or the sender of a receiver or a proxy.
 *
 * @param source what to call that in messages
 * @param progress a count that grows while it is alive
 * @param ended whether it has come to an orderly end
 * @param problem why what reaches an input is of no use, while that is so
 * @param beacon the last that a receiver has heard
 * @param rejections why datagrams from the network are being rejected just now
 * @param linkProblem what is wrong with the group's interface, while it is down
 * @param notes what else is so of a sender's input
 */
public record Intake(
    String source,
    long progress,
    boolean ended,
    @Nullable String problem,
    @Nullable Beacon beacon,
    List<Rejection.Reason> rejections,
    @Nullable String linkProblem,
    List<InputNote> notes) {
  /** What comes in to a role that has no input. */
  public Intake(
      String source,
      long progress,
      boolean ended,
      @Nullable String problem,
      @Nullable Beacon beacon,
      List<Rejection.Reason> rejections,
      @Nullable String linkProblem) {
    this(source, progress, ended, problem, beacon, rejections, linkProblem, List.of());
  }
}
