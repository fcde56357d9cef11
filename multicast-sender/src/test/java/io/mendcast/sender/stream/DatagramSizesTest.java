package io.mendcast.sender.stream;

import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.fec.Encoder;
import io.mendcast.protocol.message.Beacon;
import io.mendcast.protocol.message.Downstream.Parity;
import io.mendcast.protocol.message.Downstream.Source;
import io.mendcast.protocol.message.Poll;
import io.mendcast.protocol.message.Subset;
import io.mendcast.protocol.wire.Key;
import io.mendcast.protocol.wire.Rejection;
import io.mendcast.protocol.wire.Wire;
import io.mendcast.sender.settings.SenderSettings;
import java.net.InetSocketAddress;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.Test;

class DatagramSizesTest {
  @Test
  void aFullPacketFitsWithTheLongestPollAtEveryMtu() {
    List<Poll.Expected> named = Collections.nCopies(Poll.MAX_EXPECTED, Poll.Expected.of(1, 1));
    Poll poll = new Poll(0, 0, 0, 0, 0, Poll.Thinning.NONE, named);
    Wire wire = Wire.plain();
    for (boolean compact : new boolean[] {false, true}) {
      Beacon beacon = new Beacon(1, 0, 2000, 1000, false, false, poll, compact, false, null);
      for (int max = SenderSettings.MIN_DATAGRAM_BYTES; max <= 1700; max++) {
        byte[] payload = new byte[DatagramSizes.of(max, wire, compact).payloadBytes()];

        assertThat(wire.encode(new Source(beacon, payload)).length).isLessThanOrEqualTo(max);
      }
    }
  }

  @Test
  void theLongestCompactParityFitsAndCanBeReadAtEveryMtu() throws Rejection {
    List<Key> keys = List.of(new Key(new byte[32]));
    Wire sealed =
        Wire.sealed(() -> keys, new InetSocketAddress("239.255.0.1", 1), () -> 1, () -> 0);
    Poll poll = new Poll(0, 0, 0, 0, 0, new Poll.Thinning(0.5, 0.5, 0.5, false));
    Beacon beacon = new Beacon(1, 0, 2000, 1000, false, false, poll, true, false, null);
    for (Wire wire : List.of(Wire.plain(), sealed)) {
      for (int max = SenderSettings.MIN_DATAGRAM_BYTES; max <= 8972; max += max < 1700 ? 1 : 101) {
        DatagramSizes sizes = DatagramSizes.of(max, wire, true);
        Subset widest = new Subset(new int[] {0, 8 * sizes.subsetBytes() - 1}, 2);
        byte[] row = new byte[sizes.payloadBytes() + Encoder.OVERHEAD_BYTES];

        byte[] datagram = wire.encode(new Parity(beacon, 0, 0, widest, row));

        assertThat(datagram.length).isBetween(Math.min(max - 2, 1500), max);
        assertThat(((Parity) wire.decode(datagram)).bytes()).isEqualTo(row);
        assertThat(sizes.payloadBytes())
            .isGreaterThanOrEqualTo(DatagramSizes.of(max, wire, false).payloadBytes());
      }
    }
  }
}
