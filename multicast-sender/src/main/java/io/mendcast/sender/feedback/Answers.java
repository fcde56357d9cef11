package io.mendcast.sender.feedback;

import io.mendcast.protocol.message.Feedback;
import io.mendcast.protocol.peers.Roster;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The answers of the present round: the newest of each speaker, so a duplicate counts once. */
final class Answers {
  private final Map<Long, Feedback> bySpeaker = new LinkedHashMap<>();

  void add(Feedback answer) {
    Feedback earlier = bySpeaker.get(answer.speaker());
    if (earlier == null ? bySpeaker.size() < Roster.MAX_CHILDREN : isNewer(answer, earlier)) {
      bySpeaker.put(answer.speaker(), answer);
    }
  }

  void remove(long speaker) {
    bySpeaker.remove(speaker);
  }

  int size() {
    return bySpeaker.size();
  }

  /** Returns the answers, and starts afresh. */
  List<Feedback> take() {
    List<Feedback> taken = List.copyOf(bySpeaker.values());
    bySpeaker.clear();
    return taken;
  }

  /** A proxy sends a further summary of one poll when more receivers have answered it. */
  private static boolean isNewer(Feedback answer, Feedback earlier) {
    int ahead = (short) (answer.poll() - earlier.poll());
    return ahead > 0 || (ahead == 0 && answer.lacking() > earlier.lacking());
  }
}
