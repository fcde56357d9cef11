package io.mendcast.runtime.output;

import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.concealment.Concealer;
import io.mendcast.concealment.pes.Mending;
import io.mendcast.protocol.engine.PlayoutEvent;
import io.mendcast.protocol.message.Packet;
import io.mendcast.protocol.wire.Wire;
import io.mendcast.receiver.Receiver;
import io.mendcast.receiver.ReceiverSettings;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class ConcealingSinkTest {
  @Test
  void aFaultInConcealmentDoesNotEndPlayout() throws IOException {
    Receiver receiver = new Receiver(new ReceiverSettings(List.of()), Wire.plain(), 1, 0);
    Concealer faulty =
        new Concealer(
            new Mending(Mending.MotionSources.ALL),
            packets -> {
              throw new IllegalStateException("a fault");
            });
    List<byte[]> output = new ArrayList<>();
    ConcealingSink sink =
        new ConcealingSink(
            receiver, event -> output.add(((PlayoutEvent.Play) event).packet().payload()), faulty);
    byte[] nullPacket = new byte[188];
    System.arraycopy(new byte[] {0x47, 0x1f, (byte) 0xff, 0x10}, 0, nullPacket, 0, 4);

    sink.accept(new PlayoutEvent.Play(new Packet(0, 0, nullPacket)));
    sink.accept(new PlayoutEvent.Play(new Packet(1, 0, nullPacket)));

    assertThat(output).containsExactly(nullPacket, nullPacket);
  }
}
