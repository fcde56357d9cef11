package io.mendcast.runtime.lineup;

import io.mendcast.runtime.channel.ChannelRunner;
import io.mendcast.runtime.diagnosis.Finding;
import java.util.List;

/** A place in a {@link Lineup}, and how it is filled. Plans are told apart by their identity. */
public interface Plan {
  /** When a member that has failed is made again. */
  enum Retry {
    ALWAYS,
    /** As long as another member runs. A process in which none does ends. */
    WHILE_OTHERS_RUN,
    NEVER
  }

  /** Is empty for the one stream of a process that has no named channels. */
  String name();

  /** Returns a member that is not started yet. It opens nothing. */
  Member make();

  Retry retry();

  /** Returns what the status says of its channels, besides what they tell themselves. */
  default List<Finding> findings() {
    return List.of();
  }

  /** Returns the plan to run a channel once. */
  static Plan once(ChannelRunner runner) {
    return new Plan() {
      @Override
      public String name() {
        return runner.name();
      }

      @Override
      public Member make() {
        return Member.of(runner);
      }

      @Override
      public Retry retry() {
        return Retry.NEVER;
      }
    };
  }
}
