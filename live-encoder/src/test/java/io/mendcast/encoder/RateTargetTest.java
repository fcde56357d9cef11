package io.mendcast.encoder;

import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.encoder.settings.EncoderSettings;
import io.mendcast.encoder.settings.Recovery;
import io.mendcast.protocol.steering.RateAdvice;
import java.time.Duration;
import org.junit.jupiter.api.Test;

class RateTargetTest {
  private final RateTarget target =
      new RateTarget(new EncoderSettings(1e6, Recovery.AUTO, 1, 1, Duration.ofMillis(300)), 30);

  @Test
  void aCodecThatRunsALittleOverIsSlowedAndLosesNoPicture() {
    for (int frame = 0; frame < 9000; frame++) {
      assertThat(target.isFull(true)).as("frame %s", frame).isFalse();
      int video = (int) (1.03 * target.videoRate() / 8 / 30);
      target.handleWritten(video + 500, video, 1.0 / 30);
    }
  }

  @Test
  void noFrameKeepsANarrowLinkBusyForHalfOfTheLatency() {
    target.handleAdvice(new RateAdvice(8e5, 1e6, 0));

    assertThat(target.bufferBits()).isBetween(1e5, 1.5e5);
  }
}
