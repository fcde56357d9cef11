package io.mendcast.sender.view;

import io.mendcast.protocol.message.Cohort;
import io.mendcast.protocol.message.Hello;
import io.mendcast.protocol.message.Presence.Invite;
import io.mendcast.protocol.message.Presence.State;
import io.mendcast.protocol.peers.Attendance;
import io.mendcast.protocol.peers.Invitations;
import io.mendcast.protocol.peers.Member;
import io.mendcast.protocol.peers.Roster;
import io.mendcast.sender.egress.Outlet;
import io.mendcast.sender.view.SenderView.Peer;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps the sender's {@link Attendance}, and logs who is no longer heard. */
public final class Audience {
  private static final Logger LOG = LoggerFactory.getLogger(Audience.class);

  /** So many lines may be logged at once, and then one a second. */
  private static final int MAX_LINES = 30;

  private static final long LINE_NANOS = 1_000_000_000;

  private final Outlet outlet;
  private final Attendance attendance;
  private final Roster roster;
  private final Queue<Long> left = new ArrayDeque<>();
  private boolean large;
  private long nowNanos;
  private long linesPaidNanos = Long.MIN_VALUE;
  private boolean skippingLines;

  public Audience(Outlet outlet) {
    this.outlet = outlet;
    attendance =
        new Attendance((invite, to) -> outlet.sendAnswer(invite, to, nowNanos), this::handleChange);
    roster = new Roster(attendance::isGone);
  }

  public Attendance attendance() {
    return attendance;
  }

  public Roster roster() {
    return roster;
  }

  /** Tells the speaker of a hello that it has reached the sender. */
  public void welcome(Hello hello, InetSocketAddress from, long nanos) {
    outlet.sendAnswer(new Hello.Welcome(hello.token(), true, false, List.of()), from, nanos);
  }

  /** Invites receivers to check in and finds out who is gone, if that is due. */
  public void reviewIfDue(long nanos) {
    nowNanos = nanos;
    if (attendance.isReviewDue(nanos)) {
      int seconds =
          Invitations.secondsFor(roster.cohorts().stream().mapToLong(Cohort::receivers).sum());
      large = seconds == 0;
      if (!large && attendance.isStillCounting(nanos)) {
        seconds = Attendance.UNKNOWN;
      }
      if (attendance.inviteTogether(seconds, nanos)) {
        outlet.sendToGroup(new Invite(Invite.ALL, seconds), nanos);
      }
      attendance.review(seconds, roster.receiverSilenceNanos(), nanos);
      if (large) {
        attendance.askForAName(nanos);
      }
    }
  }

  /** Returns the id of a receiver or a proxy that has said goodbye since the last call. */
  public @Nullable Long pollLeft() {
    return left.poll();
  }

  /** Describes a receiver, or a proxy by the mean of those behind it. */
  static Peer peer(Member member, long nowNanos) {
    long receivers = 0;
    double measured = 0;
    double loss = 0;
    double residual = 0;
    for (Cohort cohort : member.cohorts()) {
      receivers += cohort.receivers();
      measured += cohort.mean().measured() ? cohort.receivers() : 0;
      loss += cohort.receivers() * cohort.mean().loss();
      residual += cohort.receivers() * cohort.mean().residual();
    }
    measured = Math.max(1, measured);
    return new Peer(
        member.id(),
        member.address(),
        member.isRelayed(),
        receivers,
        loss / measured,
        residual / measured,
        member.name().isEmpty() ? null : member.name(),
        Duration.ofNanos(Math.max(0, nowNanos - member.heardNanos())));
  }

  private void handleChange(Member member, State state) {
    if (state == State.LEFT) {
      left.add(member.id());
    }
    if ((large && !member.isProxy()) || !mayLog()) {
      return;
    }
    Peer peer = peer(member, nowNanos);
    String who = (member.isProxy() ? "the proxy " : "the viewer ") + peer.label();
    switch (state) {
      case HEARD -> LOG.info("{} is heard again", who);
      case LEFT -> LOG.info("{} has signed off", who);
      case GONE ->
          LOG.warn(
              "{} has not been heard for {} s, and did not sign off; check its host and its network",
              who,
              peer.silence().toSeconds());
    }
  }

  private boolean mayLog() {
    linesPaidNanos = Math.max(linesPaidNanos, nowNanos - MAX_LINES * LINE_NANOS);
    boolean may = linesPaidNanos + LINE_NANOS <= nowNanos;
    if (may) {
      linesPaidNanos += LINE_NANOS;
    } else if (!skippingLines) {
      skippingLines = true;
      LOG.warn("too many viewers come and go to log each; the status lists those that are gone");
    }
    return may;
  }
}
