package io.mendcast.protocol.peers;

import io.mendcast.protocol.message.Cohort;
import io.mendcast.protocol.message.Presence.State;
import io.mendcast.protocol.message.Presence.Viewer;
import io.mendcast.protocol.message.Reception;
import io.mendcast.protocol.message.Summary;
import java.net.InetSocketAddress;
import java.util.List;

/** What an {@link Attendance} knows of one receiver or proxy. Only that changes it. */
public final class Member {
  /** In {@link #seconds}: it has not answered its last invite, so its rhythm is not known. */
  static final int UNCONFIRMED = -1;

  private static final int MAX_INVITES_PAID_FOR = 4;

  final long id;
  final long firstNanos;
  State state = State.HEARD;
  String name = "";
  InetSocketAddress address;
  boolean proxy;
  List<Cohort> cohorts = List.of();

  /** Its own id, or that of the proxy that last told of it. */
  long via;

  long heardNanos;

  /** When it was last heard or relayed as heard, or else when it went. */
  long newsNanos;

  /** How often it has said that it checks in. */
  int seconds;

  boolean hasCheckedIn;

  /** Its address may be forged, so it is sent no more bytes than have come from there. */
  int invitesPaidFor;

  int unansweredInvites;
  long nextInviteNanos;

  Member(long id, InetSocketAddress address, long nowNanos) {
    this.id = id;
    this.address = address;
    via = id;
    firstNanos = nowNanos;
    heardNanos = nowNanos;
    newsNanos = nowNanos;
  }

  public long id() {
    return id;
  }

  /** Returns what it calls itself, which is empty until it has said. */
  public String name() {
    return name;
  }

  /** Returns its own address, or if it {@link #isRelayed}, that of the proxy. */
  public InetSocketAddress address() {
    return address;
  }

  public boolean isProxy() {
    return proxy;
  }

  public boolean isRelayed() {
    return via != id;
  }

  /** Returns how it last said that it fares, or for a proxy, those behind it. */
  public List<Cohort> cohorts() {
    return cohorts;
  }

  public long heardNanos() {
    return heardNanos;
  }

  /** Notes a datagram from its address, none of which is shorter than an invite. */
  void payForInvite() {
    invitesPaidFor = Math.min(MAX_INVITES_PAID_FOR, invitesPaidFor + 1);
  }

  Reception reception() {
    return cohorts.isEmpty() ? Reception.UNMEASURED : cohorts.get(0).mean();
  }

  void setReception(Reception reception) {
    cohorts = List.of(new Cohort(1, reception));
  }

  Viewer asViewer(long nowNanos) {
    long millis = Math.min(Summary.MAX_RECEIVERS, (nowNanos - heardNanos) / 1_000_000);
    return new Viewer(id, state, (int) millis, reception(), name);
  }

  /**
   * A restart draws a new id, but keeps the name and the host. Behind a proxy, no host is known.
   */
  boolean isRestartOf(Member earlier) {
    boolean sameHost =
        (isRelayed() || earlier.isRelayed())
            ? !name.isEmpty()
            : address.getHostString().equals(earlier.address.getHostString());
    return firstNanos > earlier.heardNanos
        && proxy == earlier.proxy
        && name.equals(earlier.name)
        && sameHost;
  }
}
