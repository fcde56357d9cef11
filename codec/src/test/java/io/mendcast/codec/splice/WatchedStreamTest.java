package io.mendcast.codec.splice;

import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.codec.TsWriter;
import io.mendcast.codec.ts.TsPacket;
import org.junit.jupiter.api.Test;

class WatchedStreamTest {
  @Test
  void holdsNothingOfAnInputThatSendsOnlyPadding() {
    WatchedStream stream = new WatchedStream(/* holdsOnAir= */ false);
    new MadeStream(1, 0x100, 25, 'M').nextFrame().forEach(packet -> stream.accept(packet, 0, 0));
    stream.accept(new TsWriter().filler(TsPacket.NULL_PID, 1).bytes(), 0, 1_000_000_000);

    stream.setOnAir(true);

    assertThat(stream.peek()).isNull();
  }
}
