package io.mendcast.simulator;

import io.mendcast.protocol.message.Beacon;
import io.mendcast.protocol.message.Downstream.Heartbeat;
import io.mendcast.protocol.message.Downstream.Parity;
import io.mendcast.protocol.message.Downstream.Source;
import io.mendcast.protocol.message.Downstream.Survey;
import io.mendcast.protocol.message.Message;
import io.mendcast.protocol.message.Packet;
import io.mendcast.protocol.message.TopUp.Resend;
import io.mendcast.protocol.wire.Rejection;
import io.mendcast.protocol.wire.Wire;
import java.util.Arrays;
import java.util.IdentityHashMap;

/**
 * One wire for all receivers of a run, which decodes a multicast datagram once for them all.
 *
 * <p>It can also empty every packet. Receivers then solve the same equations, but only for the
 * packets' times, which saves nearly all of their arithmetic and changes nothing that they decide.
 */
final class SharedWire implements Wire {
  /** A parity row starts with the parity of its packets' lengths, then of their times. */
  private static final int LENGTH_BYTES = 2;

  private static final int HEAD_BYTES = 6;
  private static final int RECENT = 256;

  /** Shorter datagrams are welcomes, each for one receiver. */
  private static final int MIN_MULTICAST_BYTES = 20;

  private final Wire wire = Wire.plain();
  private final boolean payloads;
  private final IdentityHashMap<byte[], Message> recent = new IdentityHashMap<>();

  SharedWire(boolean payloads) {
    this.payloads = payloads;
  }

  @Override
  public byte[] encode(Message message) {
    return wire.encode(message);
  }

  @Override
  public Message decode(byte[] datagram) throws Rejection {
    if (datagram.length < MIN_MULTICAST_BYTES) {
      return wire.decode(datagram);
    }
    Message message = recent.get(datagram);
    if (message == null) {
      message = payloads ? wire.decode(datagram) : emptied(wire.decode(datagram));
      if (recent.size() == RECENT) {
        recent.clear();
      }
      recent.put(datagram, message);
    }
    return message;
  }

  @Override
  public int parityOverheadBytes() {
    return wire.parityOverheadBytes();
  }

  private static Message emptied(Message message) {
    if (message instanceof Source source) {
      return new Source(plain(source.beacon()), new byte[0]);
    }
    if (message instanceof Resend resend) {
      Packet packet = resend.packet();
      return new Resend(
          resend.token(), new Packet(packet.sequence(), packet.sentMicros(), new byte[0]));
    }
    if (message instanceof Parity parity) {
      byte[] head = Arrays.copyOf(parity.bytes(), HEAD_BYTES);
      Arrays.fill(head, 0, LENGTH_BYTES, (byte) 0);
      return new Parity(
          plain(parity.beacon()), parity.codeword(), parity.row(), parity.subset(), head);
    }
    if (message instanceof Survey survey) {
      return new Survey(plain(survey.beacon()), survey.firstCodeword(), survey.subsets());
    }
    return message instanceof Heartbeat heartbeat
        ? new Heartbeat(plain(heartbeat.beacon()))
        : message;
  }

  /** An empty compact packet expands to nothing, so it would not be seen to play. */
  private static Beacon plain(Beacon beacon) {
    return new Beacon(
        beacon.session(),
        beacon.sentMicros(),
        beacon.nextSequence(),
        beacon.latencyMillis(),
        beacon.young(),
        beacon.ended(),
        beacon.poll(),
        false,
        beacon.topUps(),
        beacon.stamp());
  }
}
