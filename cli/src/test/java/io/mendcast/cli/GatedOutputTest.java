package io.mendcast.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.codec.frames.Frame;
import io.mendcast.protocol.message.Packet;
import io.mendcast.simulator.Clip;
import io.mendcast.transport.Output;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.time.Duration;
import java.util.Arrays;
import org.junit.jupiter.api.Test;

class GatedOutputTest {
  private static final int TS = 188;

  private final byte[] clip = DemoClip.head(DemoClip.BUILT_IN, Duration.ofSeconds(3), 1 << 20);
  private final int end = clip.length / TS;
  private final Frame secondKey =
      Clip.of(clip).index().frames().stream().filter(Frame::isKey).toList().get(1);
  private final int key = (int) secondKey.firstPacket();
  private final ByteArrayOutputStream out = new ByteArrayOutputStream();
  private boolean late;
  private final Output output = new GatedOutput(Output.stream(out, "memory"), () -> late);

  GatedOutputTest() throws IOException {}

  @Test
  void aStreamHeardFromItsStartIsUntouchedEvenIfItBeginsInMidGopOrRestarts() throws IOException {
    play(50, end, 0);
    play(50, 100, 0);
    assertPutOut(50, end, 50, 100);
  }

  @Test
  void aLateJoinerStartsAtTheTablesOfTheNextKeyFrame() throws IOException {
    late = true;
    play(50, end, 0);
    assertPutOut(key - 2, end);
  }

  @Test
  void anOutageIsFollowedByACleanStartButABurstOfLossIsNot() throws IOException {
    play(0, 10, 0);
    play(50, 60, 500_000);
    play(61, 70, 9_000_000);
    play(110, end, 10_000_000);
    assertPutOut(0, 10, 50, 60, 61, 70, key - 2, end);
  }

  private void play(int from, int to, int sentMicros) throws IOException {
    for (int at = from; at < to; at++) {
      output.write(new Packet(at, sentMicros, Arrays.copyOfRange(clip, at * TS, at * TS + TS)));
    }
  }

  /** The bounds come in pairs, of TS packets from and to. */
  private void assertPutOut(int... bounds) throws IOException {
    output.close();
    ByteArrayOutputStream expected = new ByteArrayOutputStream();
    for (int i = 0; i < bounds.length; i += 2) {
      expected.write(clip, bounds[i] * TS, (bounds[i + 1] - bounds[i]) * TS);
    }
    assertThat(Arrays.mismatch(out.toByteArray(), expected.toByteArray())).isEqualTo(-1);
  }
}
