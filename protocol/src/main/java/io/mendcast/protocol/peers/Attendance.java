package io.mendcast.protocol.peers;

import io.mendcast.protocol.message.Feedback;
import io.mendcast.protocol.message.Hello;
import io.mendcast.protocol.message.Presence.CheckIn;
import io.mendcast.protocol.message.Presence.Invite;
import io.mendcast.protocol.message.Presence.Relay;
import io.mendcast.protocol.message.Presence.State;
import io.mendcast.protocol.message.Presence.Viewer;
import io.mendcast.protocol.message.Report;
import io.mendcast.protocol.message.Summary;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Who is watching, by name, and who has stopped with or without a goodbye. A sender and each proxy
 * keep one. It serves people; what repair works with is in the {@link Roster}.
 */
public final class Attendance {
  /** For {@link #review}: it is not known yet how often check-ins are wanted. */
  public static final int UNKNOWN = -1;

  /** The most that are remembered as gone, and as having left. The earliest give way. */
  public static final int MAX_ABSENT = 1000;

  private static final long SECOND_NANOS = 1_000_000_000;
  private static final long REVIEW_NANOS = 250_000_000;

  /** Reviews that are further apart show that this host stood still, and so could hear nobody. */
  private static final long STALL_NANOS = 2 * SECOND_NANOS;

  /**
   * A member is gone this long after its check-in was due, which is time for three more invites.
   */
  private static final long OVERDUE_NANOS = 2 * SECOND_NANOS;

  /** Proxies speak every second, and are given at least this long. */
  private static final int RELAYED_SECONDS = 2;

  private static final long KEEP_GONE_NANOS = 24 * 3600 * SECOND_NANOS;

  /** A departure is relayed for this long, and one who said goodbye is not let back in. */
  private static final long DEPARTURE_NANOS = 3 * SECOND_NANOS;

  /** A newcomer whose report was one of a sample shows, for this long, that more are to come. */
  private static final long COUNTING_NANOS = 1_500_000_000;

  private final Invitations invitations;
  private final BiConsumer<Member, State> changes;
  private final Map<Long, Member> heard = new LinkedHashMap<>();

  /** Each is earliest first. */
  private final Map<Long, Member> gone = new LinkedHashMap<>();

  private final Map<Long, Member> left = new LinkedHashMap<>();
  private long countingUntilNanos;
  private long reviewedNanos;
  private long listeningSinceNanos;

  /** {@code changes} hears of each member that is gone, has left, or is heard again. */
  public Attendance(BiConsumer<Invite, InetSocketAddress> out, BiConsumer<Member, State> changes) {
    invitations = new Invitations(out);
    this.changes = changes;
  }

  /** Takes a report or a summary. */
  public void handleAnswer(Feedback answer, InetSocketAddress from, long nowNanos) {
    if (answer instanceof Report report && report.share() < 1 && find(report.speaker()) == null) {
      countingUntilNanos = nowNanos + COUNTING_NANOS;
    }
    Member member = hear(answer.speaker(), from, nowNanos);
    if (member == null) {
      return;
    }
    member.proxy = answer instanceof Summary;
    member.payForInvite();
    if (answer instanceof Report report) {
      member.setReception(report.reception());
    } else {
      member.cohorts = ((Summary) answer).cohorts();
    }
  }

  public void handleCheckIn(CheckIn checkIn, InetSocketAddress from, long nowNanos) {
    Member member = hear(checkIn.speaker(), from, nowNanos);
    if (member != null) {
      member.setReception(checkIn.reception());
      confirm(member, checkIn.seconds(), checkIn.name());
    }
  }

  public void handleRelay(Relay relay, InetSocketAddress from, long nowNanos) {
    Member proxy = hear(relay.speaker(), from, nowNanos);
    if (proxy != null) {
      proxy.proxy = true;
      confirm(proxy, relay.seconds(), "");
      relay.viewers().forEach(viewer -> handleViewer(viewer, proxy, nowNanos));
    }
  }

  /** A receiver greets its proxy even while it hears no stream, so only a proxy's hello counts. */
  public void handleHello(Hello hello, InetSocketAddress from, long nowNanos) {
    Member member = find(hello.speaker());
    if (member == null) {
      return;
    }
    if (hello.stopping()) {
      depart(member, State.LEFT, nowNanos);
    } else if (hello.leaving() && !member.isRelayed()) {
      heard.remove(member.id);
      gone.remove(member.id);
    } else if (!hello.leaving() && member.proxy) {
      hear(member.id, from, nowNanos);
    } else if (!hello.leaving() && from.equals(member.address)) {
      member.payForInvite();
    }
  }

  /** Returns whether the audience may be far larger than those that have been heard. */
  public boolean isStillCounting(long nowNanos) {
    return nowNanos < countingUntilNanos;
  }

  public boolean isReviewDue(long nowNanos) {
    return nowNanos - reviewedNanos >= REVIEW_NANOS;
  }

  /**
   * Sends the invites that are due, and finds out who is gone.
   *
   * @param seconds the time between check-ins that is wanted. With 0 the audience is large, and its
   *     reports are thinned: a receiver's silence then proves nothing, and is forgotten without a
   *     word. A proxy's still does.
   * @param patienceNanos for how long one that does not check in may be silent
   */
  public void review(int seconds, long patienceNanos, long nowNanos) {
    listeningSinceNanos = nowNanos - reviewedNanos > STALL_NANOS ? nowNanos : listeningSinceNanos;
    reviewedNanos = nowNanos;
    List<Member> silent = new ArrayList<>();
    for (Member member : heard.values()) {
      long silentNanos = nowNanos - Math.max(member.newsNanos, listeningSinceNanos);
      if (silentNanos > allowedNanos(member, seconds, patienceNanos)) {
        silent.add(member);
      } else if (seconds != UNKNOWN) {
        invitations.inviteIfDue(member, seconds, nowNanos);
      }
    }
    for (Member member : silent) {
      if ((seconds == 0 && !member.proxy) || member.cohorts.isEmpty()) {
        heard.remove(member.id);
      } else {
        depart(member, State.GONE, nowNanos);
      }
    }
    gone.values().removeIf(member -> nowNanos - member.newsNanos > KEEP_GONE_NANOS);
    left.values().removeIf(member -> nowNanos - member.newsNanos > DEPARTURE_NANOS);
  }

  /**
   * Returns whether to send an invite to the group, in place of one to each of several newcomers.
   */
  public boolean inviteTogether(int seconds, long nowNanos) {
    return seconds > 0 && invitations.inviteTogether(heard.values(), seconds, nowNanos);
  }

  /** Asks one receiver of a large audience for its name, if that is due. */
  public void askForAName(long nowNanos) {
    invitations.askForAName(heard.values(), nowNanos);
  }

  /** Returns the receivers and proxies that are heard, as a live view. */
  public Collection<Member> heard() {
    return Collections.unmodifiableCollection(heard.values());
  }

  /** Returns those that fell silent without a goodbye, earliest first, as a live view. */
  public Collection<Member> gone() {
    return Collections.unmodifiableCollection(gone.values());
  }

  public boolean isGone(long id) {
    return gone.containsKey(id);
  }

  /** Returns whether a speaker has just said goodbye. What it sent before may still arrive. */
  public boolean hasLeft(long id) {
    return left.containsKey(id);
  }

  /** Returns whether any receiver here checks in, or is relayed. */
  public boolean hasCheckIns() {
    return heard.values().stream().anyMatch(member -> member.seconds > 0 || member.isRelayed());
  }

  /** Returns what a proxy passes on: its receivers, and those that have just departed. */
  public List<Viewer> viewers(long nowNanos) {
    Stream<Member> departed =
        Stream.concat(left.values().stream(), gone.values().stream())
            .filter(member -> nowNanos - member.newsNanos <= DEPARTURE_NANOS);
    return Stream.concat(departed, heard.values().stream())
        .filter(member -> !member.proxy)
        .limit(2 * Invitations.MAX_AUDIENCE)
        .map(member -> member.asViewer(nowNanos))
        .toList();
  }

  private static long allowedNanos(Member member, int wantedSeconds, long patienceNanos) {
    boolean regular = member.proxy || member.isRelayed();
    if (!regular && (member.seconds <= 0 || wantedSeconds == 0)) {
      return patienceNanos;
    }
    int seconds = regular ? Math.max(RELAYED_SECONDS, wantedSeconds) : member.seconds;
    return Math.min(patienceNanos, seconds * SECOND_NANOS + OVERDUE_NANOS);
  }

  private void handleViewer(Viewer viewer, Member proxy, long nowNanos) {
    long heardNanos = nowNanos - viewer.silentMillis() * 1_000_000L;
    Member member = find(viewer.id());
    // After a move, the old proxy goes on telling of it for a while, and then calls it gone.
    if (member != null && member.via != proxy.id && heardNanos < member.heardNanos) {
      return;
    }
    if (viewer.state() == State.HEARD && viewer.id() != proxy.id) {
      member = hear(viewer.id(), proxy.address, nowNanos);
      if (member != null) {
        member.via = proxy.id;
        member.heardNanos = heardNanos;
        member.setReception(viewer.reception());
        setName(member, viewer.name());
      }
    } else if (member != null && member.state != viewer.state()) {
      depart(member, viewer.state() == State.LEFT ? State.LEFT : State.GONE, nowNanos);
    }
  }

  private @Nullable Member find(long id) {
    return heard.getOrDefault(id, gone.get(id));
  }

  /** Returns null if the speaker has said goodbye, or there is no room for it. */
  private @Nullable Member hear(long id, InetSocketAddress from, long nowNanos) {
    Member member = heard.get(id);
    if (member == null) {
      if (hasLeft(id) || heard.size() >= Roster.MAX_CHILDREN) {
        return null;
      }
      member = gone.containsKey(id) ? gone.remove(id) : new Member(id, from, nowNanos);
      heard.put(id, member);
      if (member.state == State.GONE) {
        member.state = State.HEARD;
        changes.accept(member, State.HEARD);
      }
    }
    member.address = from;
    member.via = id;
    member.heardNanos = nowNanos;
    member.newsNanos = nowNanos;
    return member;
  }

  private void confirm(Member member, int seconds, String name) {
    member.seconds = seconds;
    member.unansweredInvites = 0;
    member.nextInviteNanos = 0;
    member.payForInvite();
    setName(member, name);
  }

  /** Once its name is known, a newcomer takes the place of the one that it is a restart of. */
  private void setName(Member member, String name) {
    boolean isNews = !member.hasCheckedIn || !name.equals(member.name);
    member.hasCheckedIn = true;
    member.name = name;
    if (isNews) {
      gone.values().stream()
          .filter(member::isRestartOf)
          .findFirst()
          .map(Member::id)
          .ifPresent(gone::remove);
    }
  }

  private void depart(Member member, State state, long nowNanos) {
    heard.remove(member.id);
    gone.remove(member.id);
    boolean restarted =
        state == State.GONE && heard.values().stream().anyMatch(each -> each.isRestartOf(member));
    member.state = restarted ? State.LEFT : state;
    member.newsNanos = nowNanos;
    Map<Long, Member> list = member.state == State.GONE ? gone : left;
    list.put(member.id, member);
    if (list.size() > MAX_ABSENT) {
      list.remove(list.keySet().iterator().next());
    }
    changes.accept(member, member.state);
  }
}
