package io.mendcast.codec;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.testkit.Needs;
import io.mendcast.testkit.Slow;
import java.io.IOException;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Slow
class ParameterSetWarningTest {
  /** The last two columns are the first byte of a sequence's set, and one that means nothing. */
  @ParameterizedTest
  @CsvSource({"libx264, 0x67, 0x1F", "libx265, 0x42, 0x7E", "mpeg2video, 0xB3, 0xB2"})
  void warnsOnlyIfTheSetsDoNotComeAgain(String encoder, int set, int other) throws IOException {
    Needs.ffmpeg(encoder);
    String command = "ffmpeg -v quiet -f lavfi -i testsrc2=s=64x48:d=6 -g 25 -f mpegts -c:v %s -";
    Process ffmpeg =
        new ProcessBuilder(command.formatted(encoder).split(" "))
            .redirectError(ProcessBuilder.Redirect.DISCARD)
            .start();
    byte[] ts = ffmpeg.getInputStream().readAllBytes();
    assertThat(StreamIndex.of(ts).frames()).hasSize(150);
    assertThat(StreamIndex.of(ts).notices()).isEmpty();

    Matcher sets = Pattern.compile("\0\0\1" + (char) set).matcher(new String(ts, ISO_8859_1));
    List<Integer> places = sets.results().map(found -> found.end() - 1).toList();
    places.stream().skip(1).forEach(at -> ts[at] = (byte) other);
    assertThat(StreamIndex.of(ts).notices()).singleElement().asString().contains("not repeat");

    ts[places.get(0)] = (byte) other;
    assertThat(StreamIndex.of(ts).notices()).singleElement().asString().contains("not repeat");
  }
}
