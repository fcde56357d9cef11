package io.mendcast.input.capture;

import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.encoder.settings.EncoderSettings;
import io.mendcast.encoder.settings.Recovery;
import io.mendcast.encoder.settings.VideoCodec;
import io.mendcast.testkit.Needs;
import io.mendcast.testkit.Slow;
import io.mendcast.text.Platform;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class LibraryProofTest {
  @Test
  @Slow
  void passesInAChildWithTheInstalledLibrary() throws InterruptedException {
    Needs.library("libx265.so.199");

    assertThat(LibraryProof.x265Fault()).isEmpty();
  }

  @Test
  @Slow
  void survivesAChildThatCrashesHangsOrFindsAFault() throws InterruptedException {
    Needs.program("sh");

    assertThat(faultOf("kill -KILL $$", 30_000)).contains("its trial crashed, with status 137");
    assertThat(faultOf("exec sleep 30", 50)).contains("its trial did not end");
    assertThat(faultOf("echo noise; echo proof: wrong", 30_000)).contains("wrong");
  }

  @Test
  void fallsBackToKeyFramesThatNeedNoProof() {
    EncoderSettings wanted =
        new EncoderSettings(
            VideoCodec.HEVC, 1e6, Recovery.AUTO, 3, 1, Duration.ofSeconds(1), false);

    EncoderSettings allowed = LibraryProof.allowed(wanted, Optional.of("wrong"));

    assertThat(allowed.recovery()).isEqualTo(Recovery.KEYFRAME);
    assertThat(allowed.reachesIntoX265()).isFalse();
    assertThat(LibraryProof.allowed(wanted, Optional.empty())).isEqualTo(wanted);
  }

  @Test
  void onWindowsTheAdviceNamesTheLibrarysFile() {
    Platform windows = Platform.of(Platform.Family.WINDOWS, Map.of());

    assertThat(LibraryProof.advice(VideoCodec.H264, windows)).contains("libx264-164.dll");
  }

  private static Optional<String> faultOf(String script, long millis) throws InterruptedException {
    return LibraryProof.faultOf(List.of("sh", "-c", script), Duration.ofMillis(millis));
  }
}
