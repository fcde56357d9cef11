package io.mendcast.codec.h264;

import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.codec.frames.StartCodes;
import io.mendcast.codec.h264.data.PictureMotion;
import io.mendcast.codec.h264.data.SliceReferences;
import io.mendcast.codec.h264.intra.IntraPicture;
import io.mendcast.codec.h264.intra.SamplePlane;
import io.mendcast.testkit.Needs;
import io.mendcast.testkit.Slow;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Slow
class IntraSamplesTest {
  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(
      strings = {"-crf 20", "-crf 20 -coder 0", "-crf 40", "-qp 1 -x264-params slices=3:psy=0"})
  void anIPictureDecodesAsInFfmpegWithoutDeblocking(String options) throws IOException {
    Needs.ffmpeg("libx264");
    byte[] stream =
        ffmpeg(
            "-f lavfi -i mandelbrot=s=176x144 -frames 1 -pix_fmt yuv420p -c:v libx264 "
                + options
                + " -f h264");
    Files.write(folder.resolve("in.264"), stream);
    IntraPicture picture = new IntraPicture(11, 9);

    H264Units reader = new H264Units();
    for (byte[] unit : StartCodes.split(stream)) {
      H264CodedSlice slice = reader.read(unit);
      if (slice != null) {
        slice.decode(slice.read(SliceReferences.UNKNOWN, new PictureMotion(11, 9)).end(), picture);
      }
    }

    ByteArrayOutputStream samples = new ByteArrayOutputStream();
    for (SamplePlane plane : picture.planes()) {
      int width = 11 * plane.side();
      for (int i = 0; i < width * 9 * plane.side(); i++) {
        samples.write(plane.get(i % width, i / width));
      }
    }
    byte[] expected = ffmpeg("-skip_loop_filter all -i in.264 -f rawvideo");
    assertThat(Arrays.mismatch(samples.toByteArray(), expected)).isEqualTo(-1);
  }

  private byte[] ffmpeg(String arguments) throws IOException {
    return new ProcessBuilder(("ffmpeg -nostdin -v quiet " + arguments + " -").split(" "))
        .directory(folder.toFile())
        .start()
        .getInputStream()
        .readAllBytes();
  }
}
