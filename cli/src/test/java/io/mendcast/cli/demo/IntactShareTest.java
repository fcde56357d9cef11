package io.mendcast.cli.demo;

import static io.mendcast.codec.ts.TsFramer.PACKET_BYTES;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.primitives.Bytes;
import io.mendcast.simulator.Clip;
import io.mendcast.simulator.ReceivedClip;
import io.mendcast.testkit.TestClip;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;

class IntactShareTest {
  @Test
  void countsAsTheTableDoesOverAllPassesThroughTheClip() {
    Clip clip = Clip.of(TestClip.bytes());
    byte[] whole = clip.bytes();
    byte[] damaged =
        Bytes.concat(
            Arrays.copyOf(whole, 50 * PACKET_BYTES),
            Arrays.copyOfRange(whole, 3000 * PACKET_BYTES, whole.length));
    double share = ReceivedClip.of(clip, damaged).framesIntact();
    List<String> scores = new ArrayList<>();
    IntactShare counter = new IntactShare(clip, scores::add);

    counter.accept(whole);
    assertThat(scores).hasSizeGreaterThan(8).containsOnly("100% of frames intact");
    counter.accept(damaged);

    assertThat(share).isBetween(0.4, 0.7);
    assertThat(scores).last().isEqualTo((int) (50 + 50 * share) + "% of frames intact");
  }
}
