package io.mendcast.receiver.uplink;

import static java.util.Objects.requireNonNull;

import io.mendcast.protocol.engine.Datagram;
import io.mendcast.protocol.message.Hello;
import io.mendcast.protocol.message.Hello.Welcome;
import io.mendcast.protocol.message.Message;
import io.mendcast.protocol.peers.Upstreams;
import io.mendcast.protocol.wire.Wire;
import java.net.InetSocketAddress;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Objects;
import java.util.Queue;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Sends a receiver's feedback, to a proxy or to where the stream comes from. A source address can
 * be forged, so no more bytes go back to one than have come from it. Otherwise reports could be
 * used to flood another host.
 */
public final class Uplink {
  private static final Logger LOG = LoggerFactory.getLogger(Uplink.class);
  private static final int MAX_CREDIT_BYTES = 1 << 16;

  private final Wire wire;
  private final long id;
  private final Upstreams upstreams;
  private final Queue<Datagram> datagrams = new ArrayDeque<>();
  private @Nullable InetSocketAddress sender;
  private int creditBytes;

  /** The feedback address in use, or null for the sender. */
  private @Nullable InetSocketAddress reportingTo;

  /** Where the last request for top-ups went. */
  private @Nullable InetSocketAddress requestedFrom;

  /** Where requests went before. Answers may still be on their way by another path. */
  private @Nullable InetSocketAddress requestedBefore;

  public Uplink(List<InetSocketAddress> feedback, Wire wire, long id) {
    this.wire = wire;
    this.id = id;
    upstreams = new Upstreams(() -> feedback, id, false, this::send);
    reportingTo = upstreams.current();
  }

  public @Nullable InetSocketAddress sender() {
    return sender;
  }

  public boolean goesToProxy() {
    return upstreams.isProxy();
  }

  public boolean hasRequestedFrom(InetSocketAddress address) {
    return address.equals(requestedFrom) || address.equals(requestedBefore);
  }

  public @Nullable Datagram pollDatagram() {
    return datagrams.poll();
  }

  public long nextWakeNanos() {
    return upstreams.nextWakeNanos();
  }

  public void handleWake(long nowNanos) {
    if (nowNanos >= upstreams.nextWakeNanos()) {
      upstreams.handleWake(nowNanos);
    }
  }

  /** Returns false if it answers no hello of this receiver. */
  public boolean handleWelcome(Welcome welcome, InetSocketAddress from, long nowNanos) {
    boolean expected = upstreams.mayHaveSent(welcome, from);
    if (expected) {
      upstreams.handleWelcome(welcome, nowNanos);
    }
    return expected;
  }

  /** Takes the best feedback address that answers, and returns whether that is a change. */
  public boolean followUpstream() {
    InetSocketAddress chosen = upstreams.current();
    if (Objects.equals(chosen, reportingTo)) {
      return false;
    }
    if (reportingTo == null && sender != null) {
      send(new Hello(id, 0, false, true), sender);
    }
    reportingTo = chosen;
    LOG.info(
        "reports now go to {}",
        chosen == null
            ? "the sender, since no --feedback address reaches it"
            : Datagram.format(chosen));
    return true;
  }

  /** Notes so many bytes from the sender. */
  public void credit(InetSocketAddress from, int bytes) {
    creditBytes = Math.min(MAX_CREDIT_BYTES, (from.equals(sender) ? creditBytes : 0) + bytes);
    sender = from;
  }

  /** Sends to the feedback address in use. Returns false if there is no credit for it. */
  public boolean sendUpstream(Message message, long nowNanos) {
    boolean sent = sendTo(message, reportingTo);
    if (sent) {
      upstreams.used(nowNanos);
    }
    return sent;
  }

  /** The same for a message after which no answer is awaited. */
  void sendLast(Message message) {
    sendTo(message, reportingTo);
  }

  /** A proxy holds no packets, so requests pass it by and go to where the stream comes from. */
  public void sendRequest(Message request) {
    InetSocketAddress named = upstreams.isProxy() ? null : reportingTo;
    if (sendTo(request, named)) {
      InetSocketAddress to = named != null ? named : sender;
      requestedBefore = Objects.equals(to, requestedFrom) ? requestedBefore : requestedFrom;
      requestedFrom = to;
    }
  }

  /** Sends to an address that the user or an announcement has named, or else to the sender. */
  public boolean sendTo(Message message, @Nullable InetSocketAddress named) {
    byte[] bytes = wire.encode(message);
    if (named == null && bytes.length > creditBytes) {
      return false;
    }
    creditBytes -= named == null ? bytes.length : 0;
    datagrams.add(new Datagram(bytes, named != null ? named : requireNonNull(sender)));
    return true;
  }

  private void send(Message message, InetSocketAddress to) {
    sendTo(message, to);
  }
}
