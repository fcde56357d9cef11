package io.mendcast.sender.feedback;

import io.mendcast.protocol.message.Feedback;
import io.mendcast.protocol.message.Report;
import io.mendcast.protocol.peers.Invitations;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Predicate;

/** Finds what all receivers say of themselves in their reports. A proxy's summary says nothing. */
public final class ReportFlags {
  /** A receiver answers about every 8 s, and less often in a large group. This spans several. */
  private static final long MEMORY_NANOS = 60_000_000_000L;

  private final Flag asksForKeyFrames = new Flag(Report::asksForKeyFrames);
  private final Flag conceals = new Flag(Report::conceals);

  public void handleAnswer(Feedback answer, long nowNanos) {
    asksForKeyFrames.handleAnswer(answer, nowNanos);
    conceals.handleAnswer(answer, nowNanos);
  }

  /** Forgets a receiver or a proxy that has stopped. */
  public void forget(long speaker) {
    asksForKeyFrames.without.remove(speaker);
    conceals.without.remove(speaker);
  }

  /** Tells whether a receiver relies on regular key frames, or none is heard that could say. */
  public boolean needRegularKeyFrames(long nowNanos) {
    return !asksForKeyFrames.isSetByAll(nowNanos);
  }

  /**
   * Tells whether all that were heard lately conceal. The answer that brings a loss counts here
   * too, so this is never true of a loss that is not concealed.
   */
  public boolean allConceal(long nowNanos) {
    return conceals.isSetByAll(nowNanos);
  }

  private static final class Flag {
    final Predicate<Report> isSet;
    long withUntilNanos = Long.MIN_VALUE;
    long withoutUntilNanos = Long.MIN_VALUE;

    /** The same by speaker, so that a goodbye can end it. Those that find no room count above. */
    final Map<Long, Long> without = new HashMap<>();

    Flag(Predicate<Report> isSet) {
      this.isSet = isSet;
    }

    void handleAnswer(Feedback answer, long nowNanos) {
      long speaker = answer.speaker();
      if (answer instanceof Report report && isSet.test(report)) {
        withUntilNanos = nowNanos + MEMORY_NANOS;
      } else if (without.size() < Invitations.MAX_AUDIENCE || without.containsKey(speaker)) {
        without.put(speaker, nowNanos + MEMORY_NANOS);
      } else {
        withoutUntilNanos = nowNanos + MEMORY_NANOS;
      }
    }

    boolean isSetByAll(long nowNanos) {
      without.values().removeIf(untilNanos -> nowNanos >= untilNanos);
      return without.isEmpty() && nowNanos >= withoutUntilNanos && nowNanos < withUntilNanos;
    }
  }
}
