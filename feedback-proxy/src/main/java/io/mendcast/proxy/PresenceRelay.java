package io.mendcast.proxy;

import com.google.common.collect.Lists;
import io.mendcast.protocol.message.Presence.Invite;
import io.mendcast.protocol.message.Presence.Relay;
import io.mendcast.protocol.message.Presence.Viewer;
import io.mendcast.protocol.peers.Attendance;
import io.mendcast.protocol.peers.Roster;
import java.util.List;

/** Has a proxy's children check in as often as upstream wants, and passes on who is there. */
final class PresenceRelay {
  /** Several relays for each check-in, so that the loss of a few is not taken for an outage. */
  private static final long INTERVAL_NANOS = 1_000_000_000;

  private final long id;
  private final Attendance attendance;
  private int seconds = Attendance.UNKNOWN;
  private boolean owesAnswer;
  private long dueNanos;

  PresenceRelay(long id, Attendance attendance) {
    this.id = id;
    this.attendance = attendance;
  }

  /** Returns false if the invite is for another speaker. */
  boolean handleInvite(Invite invite) {
    if (invite.speaker() != id) {
      return false;
    }
    seconds = invite.seconds();
    owesAnswer = true;
    return true;
  }

  /** Has the next relay leave at once, since a receiver has departed or is back. */
  void hurry() {
    dueNanos = 0;
  }

  /** Returns the relays that are due. The proxy's hellos wake it often enough for them. */
  List<Relay> poll(long nowNanos) {
    if (attendance.isReviewDue(nowNanos)) {
      attendance.review(seconds, Roster.RECEIVER_SILENCE_NANOS, nowNanos);
    }
    if (nowNanos < dueNanos && !owesAnswer) {
      return List.of();
    }
    int stated = Math.max(0, seconds);
    dueNanos = nowNanos + INTERVAL_NANOS;
    // After a restart of this proxy, its receivers go on checking in before it is invited again.
    boolean wanted = seconds > 0 || (seconds == Attendance.UNKNOWN && attendance.hasCheckIns());
    List<Viewer> viewers = wanted ? attendance.viewers(nowNanos) : List.of();
    List<List<Viewer>> parts =
        viewers.isEmpty() && owesAnswer
            ? List.of(viewers)
            : Lists.partition(viewers, Relay.MAX_VIEWERS);
    owesAnswer = false;
    return parts.stream().map(part -> new Relay(id, stated, part)).toList();
  }
}
