package io.mendcast.input.ffmpeg;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.mendcast.testkit.EveryFfmpeg;
import io.mendcast.testkit.Needs;
import io.mendcast.testkit.Slow;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

@Slow
@EveryFfmpeg
class FfmpegTest {
  private static final List<String> TAKES_A_MINUTE =
      List.of("-re", "-f", "lavfi", "-i", "nullsrc=s=16x16:d=60", "-f", "null", "none");

  @TempDir Path folder;

  @BeforeEach
  void needsFfmpeg() {
    Needs.ffmpeg();
  }

  @Test
  void failedRunReturnsItsComplaint() throws IOException {
    assertThat(Ffmpeg.runIn(folder, List.of("-i", "absent", "out.ts"), Duration.ofMinutes(1)))
        .hasValueSatisfying(complaint -> assertThat(complaint).contains("No such file"));
  }

  @Test
  @DisabledOnOs(OS.WINDOWS)
  void aDeviceIsFoundByAnyOfItsNames() throws IOException {
    String program = Clips.standIn(folder, "echo ' DE video4linux2,v4l2 Video4Linux2'; exit");

    try (Ffmpeg ffmpeg = new Ffmpeg(program, "a camera", line -> line, "")) {
      assertThat(ffmpeg.hasDevice("v4l2")).isTrue();
      assertThat(ffmpeg.hasDevice("x11grab")).isFalse();
    }
  }

  @Test
  @DisabledOnOs(OS.WINDOWS)
  void aSourceThatStopsKeepsWhatFfmpegSaid() throws IOException {
    String program = Clips.standIn(folder, "echo '[x11grab @ 0x1] [error] No image' >&2; exit");

    try (Ffmpeg ffmpeg = new Ffmpeg(program, "the screen", line -> line, "");
        FfmpegRun run = ffmpeg.start(FfmpegInput.none(), List.of())) {
      assertThat(run.stopped()).hasMessage("the screen has stopped (ffmpeg says: No image)");
    }
  }

  /** A caller goes on after a complaint, and would take the frames so far for all there are. */
  @Test
  void runThatIsCutShortIsNoMereComplaint() {
    assertThatThrownBy(() -> Ffmpeg.runIn(folder, TAKES_A_MINUTE, Duration.ZERO))
        .isInstanceOf(IOException.class)
        .hasMessage("ffmpeg took over 0 minutes; use a shorter clip");
  }

  @Test
  void interruptEndsTheRun() throws Exception {
    CompletableFuture<Object> outcome = new CompletableFuture<>();
    Thread caller =
        FfmpegRun.startThread(
            () -> {
              try {
                outcome.complete(Ffmpeg.runIn(folder, TAKES_A_MINUTE, Duration.ofMinutes(2)));
              } catch (IOException e) {
                outcome.complete(e);
              }
            },
            "caller");
    caller.interrupt();
    assertThat(outcome.get(20, TimeUnit.SECONDS)).isInstanceOf(InterruptedIOException.class);
  }
}
