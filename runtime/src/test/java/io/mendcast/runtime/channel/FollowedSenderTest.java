package io.mendcast.runtime.channel;

import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.protocol.engine.Datagram;
import io.mendcast.protocol.message.Beacon;
import io.mendcast.protocol.message.Downstream.Source;
import io.mendcast.protocol.message.Fallback;
import io.mendcast.protocol.message.KeyFrameRequest;
import io.mendcast.protocol.message.Message;
import io.mendcast.protocol.message.Packet;
import io.mendcast.protocol.wire.Rejection;
import io.mendcast.protocol.wire.Wire;
import io.mendcast.receiver.Receiver;
import io.mendcast.receiver.ReceiverSettings;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

/** A receiver on the virtual clock, whose sender changes its address or its latency. */
class FollowedSenderTest {
  private static final long MS = 1_000_000;
  private static final InetSocketAddress ANNOUNCED = new InetSocketAddress("192.0.2.1", 4000);
  private static final InetSocketAddress OTHER = new InetSocketAddress("192.0.2.2", 4000);

  private final Wire wire = Wire.plain();
  private final Receiver receiver = new Receiver(ReceiverSettings.DEFAULT, Wire.plain(), 1, 0);
  private long now;

  @Test
  void anAddressThatWasNotAnnouncedGetsNoMoreBytesThanCameFromIt() {
    receiver.handleSenderFound(ANNOUNCED, now);
    int heardBytes = hear(new Fallback.Pause(), OTHER);

    int sentBytes =
        sentUntil(30_000).stream()
            .filter(datagram -> datagram.to().equals(OTHER))
            .mapToInt(datagram -> datagram.bytes().length)
            .sum();
    assertThat(sentBytes).isLessThanOrEqualTo(heardBytes);

    receiver.handleSenderFound(ANNOUNCED, now);
    assertThat(sentUntil(31_000)).isNotEmpty().allMatch(each -> each.to().equals(ANNOUNCED));
  }

  @Test
  void itAsksForAKeyFrameForAsLongAsTheNewLatencyNeeds() throws Rejection {
    hear(source(0, 100), ANNOUNCED);
    hear(source(1, 5000), ANNOUNCED);
    receiver.requestKeyFrame(now);
    sentUntil(4000);

    List<Message> later = new ArrayList<>();
    for (Datagram datagram : sentUntil(5000)) {
      later.add(wire.decode(datagram.bytes()));
    }
    assertThat(later).hasAtLeastOneElementOfType(KeyFrameRequest.class);
  }

  private static Source source(int number, int latencyMillis) {
    Packet packet = new Packet(Beacon.FIRST_SEQUENCE + number, Beacon.FIRST_MICROS, new byte[1316]);
    for (int at = 0; at < packet.payload().length; at += 188) {
      packet.payload()[at] = 0x47;
    }
    Beacon.Stamp steered = new Beacon.Stamp(0, 0, false, true, Beacon.Stamp.NO_PANEL, 0);
    int next = packet.sequence() + 1;
    return new Source(
        new Beacon(
            1, packet.sentMicros(), next, latencyMillis, true, false, null, false, false, steered),
        packet);
  }

  private int hear(Message message, InetSocketAddress from) {
    byte[] bytes = wire.encode(message);
    receiver.handleDatagram(bytes, from, now);
    return bytes.length;
  }

  private List<Datagram> sentUntil(long millis) {
    List<Datagram> sent = new ArrayList<>();
    for (; now < millis * MS; now += 10 * MS) {
      receiver.handleWake(now);
      for (Datagram next = receiver.pollDatagram(); next != null; next = receiver.pollDatagram()) {
        sent.add(next);
      }
    }
    return sent;
  }
}
