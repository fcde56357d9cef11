package io.mendcast.receiver;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class PacketBufferTest {
  @Test
  void aMissingPacketWasSentNoLaterThanThoseAfterIt() {
    PacketBuffer buffer = new PacketBuffer(0);
    buffer.extendTo(2, 900);

    buffer.extendTo(3, 500);
    buffer.extendTo(4, 600);

    assertThat(buffer.senderNanos(0)).isEqualTo(500);
    assertThat(buffer.senderNanos(3)).isEqualTo(600);
  }
}
