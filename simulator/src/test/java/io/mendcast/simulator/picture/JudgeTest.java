package io.mendcast.simulator.picture;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.assertj.core.api.Assertions.within;

import io.mendcast.testkit.Needs;
import io.mendcast.testkit.Slow;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Slow
class JudgeTest {
  private static final double PERFECT = 42.11;

  @TempDir Path folder;
  private Path original;

  /** Two GOPs of I and nine P frames. Frame n is flat, with luma 16 + 8n. */
  @BeforeEach
  void encodeAClip() throws IOException {
    Needs.ffmpeg("libx264");
    Needs.ffmpegDecoders("h264");
    String source = "-f lavfi -i color=s=64x48:r=10:d=2,format=yuv420p,geq=16+8*N:128:128";
    String coding = " -c:v libx264 -qp 0 -g 10 -bf 0 -sc_threshold 0 clip.ts";
    assertThat(FfmpegDecoder.run(folder, FfmpegDecoder.words(source + coding))).isEmpty();
    original = folder.resolve("clip.ts");
  }

  @Test
  void anIdenticalOutputIsPerfect() throws IOException {
    try (Judge judge = Judge.of(original)) {
      PictureScore verdict = judge.judge(without(0, 0));
      assertThat(verdict.framesIntact()).isEqualTo(1);
      assertThat(verdict.psnr()).isCloseTo(PERFECT, within(0.01));
    }
  }

  @Test
  void aMissingFrameIsScoredAsTheOneBeforeAndLaterFramesStayAligned() throws IOException {
    try (Judge judge = Judge.of(original)) {
      Path output = without(8, 10);
      PictureScore verdict = judge.judge(output);
      assertThat(verdict.framesIntact()).isEqualTo(18 / 20.0);
      assertThat(verdict.framePsnr().get(8)).isCloseTo(psnrOfError(8), within(0.01));
      assertThat(verdict.framePsnr().get(9)).isCloseTo(psnrOfError(16), within(0.01));
      assertThat(verdict.framePsnr().get(10)).isCloseTo(PERFECT, within(0.01));
      assertThat(judge.still(output, 9))
          .isEqualTo(judge.still(original, 7))
          .isNotEqualTo(judge.still(original, 9));
    }
  }

  @Test
  void aLateStartKeepsItsTimestamps() throws IOException {
    try (Judge judge = Judge.of(original)) {
      assertThat(judge.judge(without(0, 10)).framesIntact()).isEqualTo(0.5);
    }
  }

  @Test
  void anEmptyOutputIsGreyThroughoutButAnEmptyOriginalIsAnError() throws IOException {
    Path empty = Files.createFile(folder.resolve("empty.ts"));
    try (Judge judge = Judge.of(original)) {
      PictureScore verdict = judge.judge(empty);
      assertThat(verdict.framesIntact()).isZero();
      assertThat(verdict.framePsnr().get(0)).isCloseTo(psnrOfError(128 - 16), within(0.01));
    }
    assertThatIOException().isThrownBy(() -> Judge.of(empty)).withMessageContaining("no video");
  }

  @Test
  void vlcsFramesAreAlignedAlthoughItTellsOnlyTheTimeBetweenThem() throws IOException {
    Needs.vlc();
    try (Judge judge = Judge.of(original, VideoDecoder.VLC)) {
      List<Double> psnr = judge.judge(without(0, 10)).framePsnr();

      assertThat(psnr.get(9)).isCloseTo(psnrOfError(128 - 16 - 8 * 9), within(0.01));
      assertThat(psnr.subList(10, psnr.size()))
          .hasSizeGreaterThan(8)
          .allSatisfy(each -> assertThat(each).isCloseTo(PERFECT, within(0.01)));
    }
  }

  private static double psnrOfError(int difference) {
    return 10 * Math.log10(255.0 * 255 / (difference * difference + 4));
  }

  private Path without(int firstFrame, int endFrame) throws IOException {
    byte[] stream = Files.readAllBytes(original);
    ByteArrayOutputStream kept = new ByteArrayOutputStream();
    int frame = -1;
    for (int at = 0; at < stream.length; at += 188) {
      boolean video = (stream[at + 1] & 0x1f) == 1 && stream[at + 2] == 0;
      frame += video && (stream[at + 1] & 0x40) != 0 ? 1 : 0;
      if (!video || frame < firstFrame || frame >= endFrame) {
        kept.write(stream, at, 188);
      }
    }
    return Files.write(folder.resolve("output.ts"), kept.toByteArray());
  }
}
