package io.mendcast.receiver;

import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.fec.Encoder;
import io.mendcast.fec.Symbol;
import io.mendcast.protocol.engine.Datagram;
import io.mendcast.protocol.message.Beacon;
import io.mendcast.protocol.message.Downstream.Parity;
import io.mendcast.protocol.message.Downstream.Source;
import io.mendcast.protocol.message.Message;
import io.mendcast.protocol.message.Packet;
import io.mendcast.protocol.message.Subset;
import io.mendcast.protocol.message.TopUp.Offer;
import io.mendcast.protocol.message.TopUp.Request;
import io.mendcast.protocol.message.TopUp.Resend;
import io.mendcast.protocol.wire.Rejection;
import io.mendcast.protocol.wire.Wire;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** A packet leaves each millisecond, with a latency of 1 s. Packets 2, 4 and 6 are lost. */
class RequesterTest {
  private static final long MS = 1_000_000;
  private static final InetSocketAddress SENDER = new InetSocketAddress("192.0.2.1", 4000);

  private final Wire wire = Wire.plain();
  private final Receiver receiver = new Receiver(ReceiverSettings.DEFAULT, Wire.plain(), 1, 0);
  private long now;

  @Test
  void asksNothingOfASenderThatOffersNoTopUps() throws Rejection {
    stream(false);

    assertThat(requestsUntil(2000)).isEmpty();
  }

  @Test
  void asksForAPacketOnlyOnceItIsDueAndThenAtTheInterval() throws Rejection {
    long token = firstRequest().token();
    reply(new Offer(token, 5, false, 100, 20), SENDER);

    assertThat(requestsUntil(900)).isEmpty();
    List<Request> requests = requestsUntil(930);
    assertThat(requests).hasSize(2).allMatch(request -> request.cookie() == 5);
    assertThat(due(requests.get(1))).containsExactly(2, 4, 6);
  }

  @Test
  void aLongerLeadDoesNotDelayTheNextRequest() throws Rejection {
    long token = firstRequest().token();
    reply(new Offer(token, 5, false, 50, 5), SENDER);
    assertThat(requestsUntil(955)).hasSize(1);
    reply(new Offer(token, 5, true, 500, 62), SENDER);

    assertThat(requestsUntil(960)).hasSize(1);
  }

  @Test
  void asksOnlyForWhatTheRowsThatItHoldsCannotRestore() throws Rejection {
    long token = firstRequest().token();
    int[] members = IntStream.range(0, 8).map(i -> packet(i).sequence()).toArray();
    List<Symbol> symbols =
        IntStream.range(0, 8)
            .mapToObj(i -> new Symbol(packet(i).sentMicros(), packet(i).payload()))
            .toList();
    byte[] row = Encoder.parity(symbols, 0, 1).get(0);
    receiver.handleDatagram(
        wire.encode(new Parity(beacon(9, true), 1, 0, new Subset(members, 8), row)), SENDER, now);
    reply(new Offer(token, 5, true, 1000, 20), SENDER);

    assertThat(due(requestsUntil(now / MS + 25).get(0))).containsExactly(2, 4);
    assertThat(due(requestsUntil(now / MS + 25).get(0))).containsExactly(2, 4, 6);
    reply(new Resend(token, packet(2)), SENDER);
    reply(new Resend(token, packet(4)), SENDER);
    assertThat(receiver.stats().packetsRecovered()).isEqualTo(3);
  }

  @Test
  void takesAResendOnlyWithItsTokenAndFromWhereItAsked() throws Rejection {
    long token = firstRequest().token();
    reply(new Resend(token + 1, packet(2)), SENDER);
    reply(new Resend(token, packet(2)), new InetSocketAddress("192.0.2.2", 4000));
    receiver.handleDatagram(wire.encode(new Resend(token, packet(2))), SENDER, now);
    reply(new Resend(token, packet(50)), SENDER);
    assertThat(receiver.stats().packetsRecovered()).isZero();
    assertThat(receiver.stats().datagramsRejected()).isEqualTo(2);

    reply(new Resend(token, packet(2)), SENDER);
    assertThat(receiver.stats().packetsRecovered()).isEqualTo(1);
  }

  private Request firstRequest() throws Rejection {
    stream(true);
    List<Request> requests = List.of();
    while (requests.isEmpty() && now < 1000 * MS) {
      requests = requestsUntil(now / MS + 1);
    }
    return requests.get(0);
  }

  private void stream(boolean topUps) {
    for (int number : new int[] {0, 1, 3, 5, 7, 8, 9}) {
      now = number * MS;
      receiver.handleDatagram(
          wire.encode(new Source(beacon(number, topUps), packet(number))), SENDER, now);
    }
  }

  private static Packet packet(int number) {
    byte[] payload = new byte[188];
    payload[0] = 0x47;
    payload[4] = (byte) number;
    return new Packet(Beacon.FIRST_SEQUENCE + number, Beacon.FIRST_MICROS + number * 1000, payload);
  }

  private static Beacon beacon(int number, boolean topUps) {
    Packet packet = packet(number);
    return new Beacon(
        1,
        packet.sentMicros(),
        packet.sequence() + 1,
        1000,
        true,
        false,
        null,
        false,
        topUps,
        null);
  }

  private static int[] due(Request request) {
    return request.lack().lost().stream()
        .filter(bit -> bit >= request.dueFrom() && bit < request.dueTo())
        .map(bit -> request.lack().first() + bit - Beacon.FIRST_SEQUENCE)
        .toArray();
  }

  private void reply(Message message, InetSocketAddress from) {
    receiver.handleReply(wire.encode(message), from, now);
  }

  private List<Request> requestsUntil(long millis) throws Rejection {
    List<Request> requests = new ArrayList<>();
    while (receiver.nextWakeNanos() <= millis * MS) {
      now = Math.max(now, receiver.nextWakeNanos());
      receiver.handleWake(now);
      for (Datagram sent; (sent = receiver.pollDatagram()) != null; ) {
        requests.add((Request) wire.decode(sent.bytes()));
      }
    }
    now = millis * MS;
    return requests;
  }
}
