package io.mendcast.concealment;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.primitives.Bytes;
import io.mendcast.testkit.Needs;
import io.mendcast.testkit.Slow;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What ffmpeg makes of the output. */
@Slow
class DecodedPicturesTest {
  private static final int SAMPLES = 176 * 144;
  private static final String PAN =
      "testsrc2=s=640x360:r=25:d=0.04,loop=15:1,setpts=N/25/TB,crop=176:144:200+6*n:100+2*n";

  @TempDir Path folder;

  @BeforeAll
  static void needFfmpeg() {
    Needs.ffmpeg("libx264", "mpeg2video");
    Needs.ffmpegDecoders("hevc");
  }

  @ParameterizedTest
  @ValueSource(strings = {"cabac", "cavlc", "mpeg2"})
  void aDecoderThatStopsAtAnyFaultPlaysEveryFrame(String name) throws IOException {
    TestStream stream = TestStream.named(name);
    for (int seed = 0; seed < 3; seed++) {
      assertThat(decodeStrictly(stream.concealed(stream.randomLosses(seed)))).hasSize(50 * SAMPLES);
    }
  }

  @Test
  void hevcStandInsDecodeEvenInPlaceOfAnIdr() throws IOException {
    TestStream stream = TestStream.named("hevc");
    BitSet lost = stream.frames(5, 7);
    lost.or(stream.frames(16, 17));
    lost.or(stream.frames(36, 37));

    byte[] concealed = decodeStrictly(stream.concealed(lost));

    assertThat(concealed).hasSize(50 * SAMPLES);
    assertThat(decibels(Bytes.concat(new byte[SAMPLES], concealed), concealed, 16))
        .as("a copy of the frame before")
        .isInfinite();
  }

  @ParameterizedTest
  @ValueSource(strings = {"libx264 -bf 0", "libx264 -bf 0 -coder 0", "mpeg2video -q:v 4"})
  void recoveredMotionFollowsAPan(String encoder) throws IOException {
    TestStream stream = encode(PAN, encoder);
    byte[] sent = decode(stream);

    byte[] concealed = decodeStrictly(stream.concealed(stream.frames(8, 9)));

    byte[] oneFrameLate = Bytes.concat(new byte[SAMPLES], sent);
    assertThat(decibels(sent, concealed, 8)).isGreaterThan(decibels(sent, oneFrameLate, 8) + 6);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "libx264 -bf 0 -qp 10 -x264-params slice-max-mbs=11",
        "libx264 -bf 0 -qp 10 -coder 0 -x264-params slice-max-mbs=11",
        "mpeg2video -q:v 1 -qmin 1"
      })
  void atASceneCutAHoleIsFilledFromItsOwnFrame(String encoder) throws IOException {
    String cut =
        "testsrc2=s=176x144:r=25:d=0.32[a];"
            + "color=s=176x144:r=25:d=0.32,geq=40+Y+8*sin(X):100:150[b];[a][b]concat";
    TestStream stream = encode(cut, encoder + " -g 8");
    int middle = stream.frames(8, 9).cardinality() / 2;

    byte[] concealed = decodeStrictly(stream.concealed(stream.inFrame(8, middle)));

    assertThat(decibels(decode(stream), concealed, 8)).isGreaterThan(35);
  }

  @ParameterizedTest
  @ValueSource(strings = {"-coder 1", "-coder 0"})
  void withNoFrameBeforeAndNothingBelowAHoleCarriesOnWhatIsAboveIt(String coder)
      throws IOException {
    String ramp = "color=s=176x144:r=25:d=0.12,geq=40+X+3*sin(X*Y):40+X:150";
    TestStream stream = encode(ramp, "libx264 -bf 0 -qp 10 " + coder);
    byte[] concealed =
        decodeStrictly(stream.concealed(stream.inFrame(0, stream.frames(0, 1).cardinality() / 2)));

    assertThat(decibels(decode(stream), concealed, 0)).isGreaterThan(35);
  }

  @Test
  void aStreamThatMayNotUseEarlierFramesIsLeftToThePlayer() throws IOException {
    TestStream stream = encode(PAN, "libx264 -g 1 -qp 10");
    BitSet lost = stream.inFrame(8, 2);

    TestStream output = stream.concealed(lost);

    byte[] arrived = stream.without(lost).units(TestStream.VIDEO).get(8).bytes();
    assertThat(output.units(TestStream.VIDEO).get(8).bytes())
        .startsWith(Arrays.copyOf(arrived, 300))
        .endsWith(Arrays.copyOfRange(arrived, 400, arrived.length));
    assertThat(output.unitsThatSeemWhole(TestStream.VIDEO))
        .hasSize(stream.units(TestStream.VIDEO).size() - 1);
  }

  @ParameterizedTest
  @CsvSource({"0, 0", "0, 1", "1, 1"})
  void anHevcKeyFrameThatLostOnlyWhatComesBeforeItsSlicesIsKept(int firstLost, int openGop)
      throws IOException {
    Needs.ffmpeg("libx265");
    // x265 puts over 2 KB of text before each key frame.
    TestStream stream =
        encode(PAN, "libx265 -x265-params keyint=8:scenecut=0:log-level=none:open-gop=" + openGop);
    int key =
        stream.units(TestStream.VIDEO).stream()
            .map(TestStream.Unit::pts)
            .toList()
            .indexOf(stream.videoTimes().get(8));
    BitSet lost = stream.inFrame(key, firstLost);

    assertThat(Arrays.mismatch(decodeStrictly(stream.concealed(lost)), decode(stream)))
        .isEqualTo(-1);
  }

  private static double decibels(byte[] one, byte[] other, int frame) {
    double error =
        IntStream.range(frame * SAMPLES, (frame + 1) * SAMPLES)
            .mapToDouble(i -> Math.pow((one[i] & 0xFF) - (other[i] & 0xFF), 2))
            .average()
            .orElseThrow();
    return 10 * Math.log10(255 * 255 / error);
  }

  private TestStream encode(String source, String encoder) throws IOException {
    return new TestStream(
        ffmpeg("-f lavfi -i " + source + " -c:v " + encoder + " -threads 1 -f mpegts"));
  }

  private byte[] decodeStrictly(TestStream stream) throws IOException {
    byte[] luma = decode(stream);
    assertThat(folder.resolve("log")).isEmptyFile();
    return luma;
  }

  private byte[] decode(TestStream stream) throws IOException {
    Files.write(folder.resolve("in.ts"), stream.bytes());
    return ffmpeg(
        "-threads 1 -err_detect explode -i in.ts -an "
            + Needs.ffmpegFpsMode()
            + " passthrough -vf extractplanes=y -f rawvideo");
  }

  private byte[] ffmpeg(String arguments) throws IOException {
    return new ProcessBuilder(("ffmpeg -nostdin -v warning " + arguments + " -").split(" "))
        .directory(folder.toFile())
        .redirectError(folder.resolve("log").toFile())
        .start()
        .getInputStream()
        .readAllBytes();
  }
}
