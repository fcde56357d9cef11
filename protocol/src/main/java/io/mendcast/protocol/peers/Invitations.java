package io.mendcast.protocol.peers;

import io.mendcast.protocol.message.Presence.Invite;
import java.net.InetSocketAddress;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.function.BiConsumer;

/** Gets the receivers and proxies that report here to check in as often as is wanted. */
public final class Invitations {
  /** A larger audience does not check in, so that its feedback stays what its reports take. */
  public static final int MAX_AUDIENCE = 100;

  /** Shorter finds an outage sooner, and costs more datagrams while all is well. */
  private static final int SECONDS = 4;

  /** After so many invites, a member probably runs a release that skips them. */
  private static final int QUICK_TRIES = 4;

  /** A check-in waits for a datagram of the stream, which may take two heartbeats. */
  private static final long LATE_NANOS = 400_000_000;

  private static final long RETRY_NANOS = 500_000_000;
  private static final long SLOW_RETRY_NANOS = 30_000_000_000L;

  /** A large audience is asked for one name in this time. */
  private static final long NAME_GAP_NANOS = 1_000_000_000;

  private static final double HIGH_LOSS = 0.1;

  private final BiConsumer<Invite, InetSocketAddress> out;
  private long nextNameNanos;

  Invitations(BiConsumer<Invite, InetSocketAddress> out) {
    this.out = out;
  }

  /** Returns the time between the check-ins of an audience of this size, or 0 for none. */
  public static int secondsFor(long audience) {
    return audience <= MAX_AUDIENCE ? SECONDS : 0;
  }

  /** Newcomers that have come together, as at the sender's start, share one invite to the group. */
  boolean inviteTogether(Collection<Member> members, int seconds, long nowNanos) {
    List<Member> newcomers =
        members.stream()
            .filter(each -> each.seconds == 0 && each.unansweredInvites == 0)
            .filter(each -> !each.proxy && !each.isRelayed())
            .toList();
    // All receivers answer it, so it pays only if most of them are new.
    boolean pays = newcomers.size() > 1 && 2 * newcomers.size() > members.size();
    if (pays) {
      newcomers.forEach(each -> awaitAnswer(each, seconds, nowNanos));
    }
    return pays;
  }

  /** One that is overdue is invited again, so that a lost check-in is not taken for an outage. */
  void inviteIfDue(Member member, int seconds, long nowNanos) {
    if (!mayInvite(member, nowNanos)) {
      return;
    }
    if (member.seconds != seconds) {
      invite(member, seconds, nowNanos);
    } else if (seconds > 0
        && nowNanos - member.heardNanos > seconds * 1_000_000_000L + LATE_NANOS) {
      member.invitesPaidFor--;
      member.nextInviteNanos = nowNanos + LATE_NANOS;
      out.accept(new Invite(member.id, seconds), member.address);
    }
  }

  /** Only those that somebody will look for are asked: the worst first, and none that fare well. */
  void askForAName(Collection<Member> members, long nowNanos) {
    if (nowNanos >= nextNameNanos) {
      nextNameNanos = nowNanos + NAME_GAP_NANOS;
      members.stream()
          .filter(each -> !each.hasCheckedIn && !each.proxy && each.unansweredInvites == 0)
          .filter(each -> each.reception().residual() > 0 || each.reception().loss() > HIGH_LOSS)
          .filter(each -> mayInvite(each, nowNanos))
          .max(
              Comparator.comparingDouble((Member each) -> each.reception().residual())
                  .thenComparingDouble(each -> each.reception().loss()))
          .ifPresent(worst -> invite(worst, 0, nowNanos));
    }
  }

  private static boolean mayInvite(Member member, long nowNanos) {
    return !member.isRelayed() && member.invitesPaidFor > 0 && nowNanos >= member.nextInviteNanos;
  }

  private void invite(Member member, int seconds, long nowNanos) {
    member.invitesPaidFor--;
    awaitAnswer(member, seconds, nowNanos);
    out.accept(new Invite(member.id, seconds), member.address);
  }

  private static void awaitAnswer(Member member, int seconds, long nowNanos) {
    member.unansweredInvites++;
    boolean quick = member.unansweredInvites < QUICK_TRIES;
    // After the last quick try it is taken to have stopped: a further check-in would show
    // otherwise.
    member.seconds = quick || seconds > 0 ? Member.UNCONFIRMED : 0;
    member.nextInviteNanos = nowNanos + (quick ? RETRY_NANOS : SLOW_RETRY_NANOS);
  }
}
