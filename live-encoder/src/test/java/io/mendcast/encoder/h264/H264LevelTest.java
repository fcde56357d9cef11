package io.mendcast.encoder.h264;

import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.encoder.settings.PictureFormat;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class H264LevelTest {
  @ParameterizedTest
  @CsvSource({
    "352,288,30,1e6,30,16",
    "1280,720,30,3e6,40,9",
    "1280,720,60,3e6,40,9",
    "1920,1080,30,3e6,40,4",
    "1920,1080,30,4e7,41,4",
    "1920,1080,60,3e6,42,4",
    "4096,4096,120,5e7,61,10"
  })
  void holdsAsManyReferencesAsHardwareCan(
      int width, int height, double frameRate, double bitrate, int number, int references) {
    PictureFormat format = new PictureFormat(width, height, frameRate, 1);
    H264Level level = H264Level.of(format, bitrate);

    assertThat(level.number()).isEqualTo(number);
    assertThat(level.references(format)).isEqualTo(references);
  }
}
