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
    target.handleKeyFrame(true);
    assertThat(target.intraBits()).isBetween(1e5, 1.5e5);
  }

  @Test
  void aStillPicturesKeyFrameMayTakeASecondOfANarrowLink() {
    target.handleAdvice(new RateAdvice(8e5, 1e6, 0));
    target.handleWritten(0, 0, 5);

    assertThat(target.intraBits()).isEqualTo(1e6);
  }

  @Test
  void aLargeKeyFrameIsPaidFromSavingsOrElseByLaterFrames() {
    target.handleWritten(0, 0, 5);
    double rate = target.videoRate();
    target.handleKeyFrame(false);
    target.handleIntraWritten(250_000, 250_000, 0);
    assertThat(target.isFull(true)).isFalse();
    assertThat(target.videoRate()).isEqualTo(rate);

    target.handleKeyFrame(false);
    assertThat(target.intraBits()).isLessThan(1e6);
    target.handleKeyFrame(true);
    target.handleIntraWritten(200_000, 200_000, 0);
    assertThat(target.videoRate()).isLessThan(0.8 * rate);
    assertThat(target.intraBits()).isLessThan(5e5);
    assertThat(target.affordsAnotherIntra()).isFalse();

    target.handleWritten(0, 0, 3);
    assertThat(target.affordsAnotherIntra()).isTrue();
  }
}
