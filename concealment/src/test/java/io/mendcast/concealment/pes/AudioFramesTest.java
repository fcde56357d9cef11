package io.mendcast.concealment.pes;

import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.testkit.Needs;
import io.mendcast.testkit.Slow;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Slow
class AudioFramesTest {
  @ParameterizedTest
  @CsvSource({
    "ac3, ac3, 48000, ac3",
    "ac3, ac3, 44100, ac3",
    "eac3, eac3, 48000, eac3",
    "mpeg-audio, mp2, 44100, mp2",
    "aac, aac, 48000, adts",
    "aac, aac, 48000, latm"
  })
  void framesAreFoundFromTheStartAndAgainAfterAHole(
      String codec, String encoder, int rate, String format) throws IOException {
    Needs.ffmpeg(encoder);
    String command = "ffmpeg -nostdin -v quiet -f lavfi -i sine=d=0.3:r=%d -c:a %s -f %s -";
    byte[] audio =
        new ProcessBuilder(command.formatted(rate, encoder, format).split(" "))
            .start()
            .getInputStream()
            .readAllBytes();
    AudioFrames frames = new AudioFrames(codec);

    List<Integer> bounds = frames.bounds(audio);
    int resumed = bounds.get(2) + 20;

    assertThat(bounds).hasSizeGreaterThan(9).startsWith(0).endsWith(audio.length);
    assertThat(frames.bounds(Arrays.copyOfRange(audio, resumed, audio.length)))
        .map(at -> at + resumed)
        .isEqualTo(bounds.subList(3, bounds.size()));
  }
}
