package io.mendcast.sender;

import io.mendcast.protocol.message.Feedback;
import io.mendcast.protocol.peers.Roster;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.Map;

/** The receivers and proxies heard lately, and their answers in the present round. */
final class Audience {
  private final Roster roster = new Roster();

  /** By speaker, so that a duplicate counts once. */
  private final Map<Long, Feedback> answers = new LinkedHashMap<>();

  /** Notes a speaker, and keeps what it lacks if that is {@code current}. */
  void handle(Feedback answer, boolean current, long nowNanos) {
    if (!roster.heard(answer, nowNanos) || !current || answer.lacking() == 0) {
      return;
    }
    Feedback earlier = answers.get(answer.speaker());
    if (earlier == null ? answers.size() < Roster.MAX_CHILDREN : isNewer(answer, earlier)) {
      answers.put(answer.speaker(), answer);
    }
  }

  /** Forgets a speaker that now reports to a proxy. */
  void leave(long speaker) {
    roster.remove(speaker);
    answers.remove(speaker);
  }

  Roster roster() {
    return roster;
  }

  /** Returns the answers of those who lack an open packet. */
  Collection<Feedback> answers() {
    return answers.values();
  }

  void clearAnswers() {
    answers.clear();
  }

  private static boolean isNewer(Feedback answer, Feedback earlier) {
    int ahead = (short) (answer.poll() - earlier.poll());
    return ahead > 0 || (ahead == 0 && answer.lacking() > earlier.lacking());
  }
}
