package io.mendcast.input.capture.source;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.mendcast.input.ffmpeg.Ffmpeg;
import io.mendcast.input.ffmpeg.FfmpegRun;
import io.mendcast.testkit.EveryFfmpeg;
import io.mendcast.testkit.Needs;
import io.mendcast.testkit.Slow;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ShortBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

@Slow
@EveryFfmpeg
class SoundSourceTest {
  private static final int SECOND = Conversion.SAMPLE_RATE;

  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource({"lavfi, plug it in", "absent, built without absent"})
  void aDeviceThatDoesNotOpenGetsTheAdviceThatFits(String format, String advice) {
    Needs.ffmpeg();
    Device card = new Device("card", List.of(List.of("-f", format, "-i", "none")), "plug it in");
    try (SoundSource source = new SoundSource(card, input -> input)) {
      assertThatThrownBy(source::probe).hasMessageContaining(advice);
    }
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.997, 1.003})
  void aCardsDriftIsResampledAwayWithoutAGap(double clock) throws IOException {
    Needs.ffmpeg("aac");
    List<String> card = List.of("-f", "lavfi", "-i", "sine=r=44100:d=30,asetpts=PTS*" + clock);
    SourceFormat format = new SourceFormat(64, 64, 30, 1, false, "rgb", false, false, true);
    try (SoundSource source =
        new SoundSource(new Device("card", List.of(card), ""), input -> input)) {
      source.probe();
      try (FfmpegRun run = source.nextRun(new Conversion(format, 3e6))) {
        Files.write(folder.resolve("a.nut"), run.readAllBytes());
      }
    }

    List<String> decode = List.of("-i a.nut -ac 1 -f s16be a.pcm".split(" "));
    assertThat(Ffmpeg.runIn(folder, decode, Duration.ofMinutes(1))).isEmpty();
    ShortBuffer samples =
        ByteBuffer.wrap(Files.readAllBytes(folder.resolve("a.pcm"))).asShortBuffer();
    // The encoder adds a frame at the start, and fills up the last one.
    assertThat((double) (samples.limit() - 1536) / SECOND).isCloseTo(30 * clock, within(0.02));
    assertThat(IntStream.range(SECOND / 100, 29 * SECOND / 100))
        .as("stretches of 100 samples")
        .allMatch(
            n ->
                IntStream.range(100 * n, 100 * n + 100)
                    .anyMatch(at -> Math.abs(samples.get(at)) > 1000));
  }
}
