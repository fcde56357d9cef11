package io.mendcast.runtime.output;

import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.codec.StreamIndex;
import io.mendcast.codec.frames.Frame;
import io.mendcast.protocol.engine.PlayoutEvent;
import io.mendcast.protocol.message.Packet;
import io.mendcast.testkit.TestClip;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.time.Duration;
import java.util.Arrays;
import org.junit.jupiter.api.Test;

class KeyFrameGateTest {
  private static final int TS = 188;

  private final byte[] clip = Arrays.copyOf(TestClip.bytes(), 3000 * TS);
  private final int end = clip.length / TS;
  private final Frame secondKey =
      StreamIndex.of(clip).frames().stream().filter(Frame::isKey).toList().get(1);
  private final int key = (int) secondKey.firstPacket();
  private final ByteArrayOutputStream out = new ByteArrayOutputStream();
  private final Output output = Output.stream(out, "memory");
  private final KeyFrameGate gate = new KeyFrameGate(output);

  @Test
  void aStreamHeardFromItsStartIsUntouchedEvenIfItBeginsInMidGopOrRestarts() throws IOException {
    gate.accept(new PlayoutEvent.SessionStart(false));
    play(50, end);
    gate.accept(new PlayoutEvent.SessionStart(false));
    play(50, 100);
    assertPutOut(50, end, 50, 100);
  }

  @Test
  void aLateJoinerStartsAtTheTablesOfTheNextKeyFrame() throws IOException {
    gate.accept(new PlayoutEvent.SessionStart(true));
    play(50, end);
    assertPutOut(key - 2, end);
  }

  @Test
  void anOutageIsFollowedByACleanStartButABurstOfLossIsNot() throws IOException {
    play(0, 10);
    gate.accept(new PlayoutEvent.Gap(40, Duration.ofMillis(999).toNanos()));
    play(50, 60);
    gate.accept(new PlayoutEvent.Gap(31, Duration.ofSeconds(9).toNanos()));
    play(61, 70);
    gate.accept(new PlayoutEvent.Gap(32, Duration.ofSeconds(1).toNanos()));
    play(110, end);
    assertPutOut(0, 10, 50, 60, 61, 70, key - 2, end);
  }

  @Test
  void aSenderThatStartsAnewEndsTheWaitForAKeyFrame() throws IOException {
    gate.accept(new PlayoutEvent.SessionStart(true));
    play(50, 60);
    gate.accept(new PlayoutEvent.SessionStart(false));
    play(70, 80);

    assertPutOut(70, 80);
  }

  private void play(int from, int to) throws IOException {
    for (int at = from; at < to; at++) {
      gate.accept(
          new PlayoutEvent.Play(
              new Packet(at, 0, Arrays.copyOfRange(clip, at * TS, at * TS + TS))));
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
