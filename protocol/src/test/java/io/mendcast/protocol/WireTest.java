package io.mendcast.protocol;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.mendcast.protocol.Downstream.Heartbeat;
import io.mendcast.protocol.Downstream.Parity;
import io.mendcast.protocol.Downstream.Source;
import io.mendcast.protocol.Rejection.Reason;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.zip.CRC32C;
import org.junit.jupiter.api.Test;

class WireTest {
  private static final Poll POLL = new Poll(0xfffe, -2, 300, 180, 2500);
  private static final Beacon POLLED = new Beacon(0x01020304, -7, 3, 1000, true, false, POLL);
  private static final Beacon PLAIN = new Beacon(0x01020304, 9, 3, 200, false, true, null);
  private static final Subset SUBSET = new Subset(new int[] {-9, -8, 1, -20}, 3);
  private static final List<Message> SAMPLES =
      List.of(
          new Source(PLAIN, new byte[] {0x47, 1, 2}),
          new Parity(POLLED, 0xabcd, 7, SUBSET, new byte[] {1, 2, 3, 4, 5, 6, 7}),
          new Heartbeat(POLLED),
          new Report(
              0x01020304,
              0x1122334455667788L,
              0xfffe,
              -7,
              new Reception(true, 0.2, 2.5, 0),
              -302,
              BitSet.valueOf(new byte[] {5, 0, 1}),
              List.of(new Report.Held(0xabcd, 3))));

  private final Wire wire = Wire.plain();

  @Test
  void everyMessageSurvivesTheWire() throws Rejection {
    for (Message message : SAMPLES) {
      assertThat(wire.decode(wire.encode(message))).usingRecursiveComparison().isEqualTo(message);
    }
  }

  @Test
  void aParityDatagramIsNoLongerThanDeclared() {
    assertThat(wire.encode(SAMPLES.get(1)))
        .hasSize(wire.parityOverheadBytes() + SUBSET.bytes() + 7);
  }

  @Test
  void anyFlippedBitOrCutIsRejected() {
    for (Message message : SAMPLES) {
      byte[] datagram = wire.encode(message);
      for (int bit = 0; bit < datagram.length * 8; bit++) {
        byte[] damaged = datagram.clone();
        damaged[bit / 8] ^= (byte) (1 << bit % 8);
        byte[] cut = Arrays.copyOf(datagram, bit / 8);
        assertThatThrownBy(() -> wire.decode(damaged)).isInstanceOf(Rejection.class);
        assertThatThrownBy(() -> wire.decode(cut)).isInstanceOf(Rejection.class);
      }
    }
  }

  @Test
  void fieldsThatALaterReleaseAppendsAreSkipped() throws Rejection {
    for (Message message : SAMPLES) {
      byte[] datagram = wire.encode(message);
      assertThat(wire.decode(resealed(Arrays.copyOf(datagram, datagram.length + 5))))
          .usingRecursiveComparison()
          .isEqualTo(message);
    }
  }

  @Test
  void anUnknownTypeIsToldFromDamage() {
    byte[] datagram = wire.encode(SAMPLES.get(0));
    datagram[6] = 99;

    assertThatThrownBy(() -> wire.decode(resealed(datagram)))
        .hasFieldOrPropertyWithValue("reason", Reason.UNKNOWN_TYPE);
  }

  private static byte[] resealed(byte[] datagram) {
    CRC32C crc = new CRC32C();
    crc.update(datagram, 0, datagram.length - 4);
    return ByteBuffer.wrap(datagram).putInt(datagram.length - 4, (int) crc.getValue()).array();
  }
}
