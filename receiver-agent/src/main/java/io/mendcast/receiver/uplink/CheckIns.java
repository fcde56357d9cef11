package io.mendcast.receiver.uplink;

import io.mendcast.protocol.message.Hello;
import io.mendcast.protocol.message.Presence.CheckIn;
import io.mendcast.protocol.message.Presence.Invite;
import io.mendcast.protocol.message.Reception;
import java.util.function.Supplier;

/**
 * Tells upstream that this receiver still hears the stream, as often as it was invited to, and that
 * it stops. Only a datagram of the stream leads to a check-in: so one that is cut off from the
 * group falls silent, even if its unicast still passes.
 */
public final class CheckIns {
  /** On a link that loses this much, check-ins may get lost too, so they come this often. */
  private static final double LOSSY = 0.1;

  private static final long LOSSY_NANOS = 500_000_000;

  private final Uplink uplink;
  private final long id;
  private final String name;
  private int seconds;
  private boolean owesAnswer;
  private boolean hasReported;
  private long spokeNanos;

  public CheckIns(Uplink uplink, long id, String name) {
    this.uplink = uplink;
    this.id = id;
    this.name = name;
  }

  /** Returns false if the invite is for another receiver. */
  public boolean handleInvite(Invite invite) {
    if (invite.speaker() != id) {
      return false;
    }
    seconds = invite.seconds();
    owesAnswer = true;
    return true;
  }

  /**
   * Takes an invite to the group. One that has not reported is not counted, and must not answer.
   */
  public void handleInviteToAll(Invite invite) {
    if (hasReported && invite.speaker() == Invite.ALL && invite.seconds() != seconds) {
      seconds = invite.seconds();
      owesAnswer = true;
    }
  }

  /** Gives a new sender or proxy this receiver's name soon, if it checks in at all. */
  public void introduce() {
    owesAnswer |= seconds > 0;
  }

  /** Notes that a report has left, which shows as much as a check-in would. */
  public void handleReport(long nowNanos) {
    hasReported = true;
    spokeNanos = nowNanos;
  }

  /** Notes a datagram of the stream, and checks in if that is due. */
  public void handleStream(Supplier<Reception> reception, long nowNanos) {
    if (!owesAnswer && (seconds == 0 || nowNanos - spokeNanos < LOSSY_NANOS)) {
      return;
    }
    Reception now = reception.get();
    boolean due = now.loss() > LOSSY || nowNanos - spokeNanos >= seconds * 1_000_000_000L;
    if ((owesAnswer || due) && uplink.sendUpstream(new CheckIn(id, seconds, now, name), nowNanos)) {
      owesAnswer = false;
      spokeNanos = nowNanos;
    }
  }

  /** A large audience misses nobody, so there one copy is enough. */
  public void sayGoodbye() {
    for (int copy = 0; copy < (seconds > 0 ? Hello.GOODBYE_COPIES : 1); copy++) {
      uplink.sendLast(Hello.goodbye(id, false));
    }
  }
}
