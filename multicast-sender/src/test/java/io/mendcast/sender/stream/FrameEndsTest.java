package io.mendcast.sender.stream;

import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.codec.ts.Content;
import io.mendcast.protocol.payload.PayloadBuilder;
import io.mendcast.protocol.steering.Encoded;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FrameEndsTest {
  private static final long FRAME_NANOS = 33_000_000;

  @ParameterizedTest(name = "{0} ms, a window due in {1} ms: {2}")
  @CsvSource({"50,20,true", "100,20,true", "100,50,false", "1000,20,false"})
  void atAShortLatencyAWindowClosesWithItsLastFrame(
      int latencyMillis, int dueMillis, boolean closes) {
    long latencyNanos = latencyMillis * 1_000_000L;
    FrameEnds ends =
        new FrameEnds(
            new Packetizer(PayloadBuilder.whole(7), latencyNanos, (payload, carried, now) -> {}),
            () -> latencyNanos);
    for (int frame = 0; frame <= 30; frame++) {
      ends.handleFrame(new Encoded(new byte[0], 1, false), 0, frame * FRAME_NANOS);
    }

    assertThat(ends.closesWindow(30 * FRAME_NANOS + dueMillis * 1_000_000L)).isEqualTo(closes);
  }

  @ParameterizedTest(name = "{0} ms, {1} TS packets a frame, loss {2}: {3} packets for 14 frames")
  @CsvSource({"300,10,0.05,20", "150,10,0.05,28", "300,10,0,28", "300,60,0.05,126", "300,1,0.05,7"})
  void smallFramesSharePacketsOnALossyLinkButWaitForOneFrameAtMost(
      int latencyMillis, int tsPackets, double loss, int expected) {
    List<Long> times = new ArrayList<>();
    long latencyNanos = latencyMillis * 1_000_000L;
    Packetizer packetizer =
        new Packetizer(
            PayloadBuilder.whole(7), latencyNanos, (payload, carried, now) -> times.add(now));
    FrameEnds ends = new FrameEnds(packetizer, () -> latencyNanos);
    Encoded frame = new Encoded(new byte[188 * tsPackets], 1, false);

    for (long now = 0; now < 44 * FRAME_NANOS; now += FRAME_NANOS) {
      assertThat(packetizer.flushNanos()).isGreaterThan(now);
      for (int i = 0; i < tsPackets; i++) {
        packetizer.add(frame.ts(), 188 * i, Content.VIDEO, now);
      }
      ends.handleFrame(frame, loss, now);
    }

    assertThat(times.stream().filter(time -> time >= 30 * FRAME_NANOS)).hasSize(expected);
  }
}
