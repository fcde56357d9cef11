package io.mendcast.input.capture.source;

import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.encoder.settings.PictureFormat;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ConversionTest {
  @ParameterizedTest
  @CsvSource({
    "1920, 1080, 30, 1920, 1080, 30, false",
    "1280, 720, 60, 1280, 720, 60, false",
    "1367, 769, 25, 1366, 768, 25, false",
    "8, 8, 4, 16, 16, 12, false",
    "1920, 1080, 50, 1920, 1080, 25, true",
    "3840, 2160, 60, 1920, 1080, 30, true",
    "2160, 3840, 24, 1080, 1920, 24, true",
    "1920, 1200, 30, 1728, 1080, 30, true",
    "320, 240, 240, 320, 240, 120, true"
  })
  void picturesFitLevel41AndWhatIsLostIsSaid(
      int width, int height, double rate, int toWidth, int toHeight, double toRate, boolean said) {
    Conversion conversion = new Conversion(source(width, height, rate, "bt709"), 3e6);

    assertThat(conversion.format()).isEqualTo(new PictureFormat(toWidth, toHeight, toRate, 1));
    assertThat(conversion.losses()).hasSize(said ? 1 : 0);
  }

  @Test
  void twoScreensSideBySideKeepAsManyPixelsAsFit() {
    PictureFormat format = new Conversion(source(3840, 1080, 30, "rgb"), 3e6).format();

    assertThat(format.macroblocks()).isBetween(7800, 8192);
    assertThat((double) format.width() / format.height()).isBetween(3.54, 3.57);
  }

  @Test
  void soundGetsATenthOfTheRateWithinLimits() {
    SourceFormat source = source(640, 360, 30, "bt601");

    assertThat(new Conversion(source, 1e5).summary()).endsWith(" 24 kbit/s");
    assertThat(new Conversion(source, 5e5).summary()).endsWith(" 48 kbit/s");
    assertThat(new Conversion(source, 9e6).summary()).endsWith(" 128 kbit/s");
  }

  @Test
  void coloursAreConvertedOnlyIfTheSizeCallsForOthers() {
    assertThat(arguments(source(1280, 720, 30, "bt709"))).doesNotContain("matrix");
    assertThat(arguments(source(1280, 720, 30, "rgb"))).contains("':out_color_matrix=bt709");
    assertThat(arguments(source(640, 360, 30, "bt709")))
        .contains("in_color_matrix=bt709:out_color_matrix=bt601");
  }

  @Test
  void aCameraThatIsFasterThanWantedIsThinnedWithoutAWarning() {
    Conversion conversion = new Conversion(source(1280, 720, 30.0003, "bt709"), 3e6, 15);

    assertThat(conversion.summary()).startsWith("1280x720 at 15 frames");
    assertThat(conversion.losses()).isEmpty();
  }

  private static String arguments(SourceFormat source) {
    return String.join(
        " ", new Conversion(source, 3e6).arguments("0:v", source, null, Duration.ZERO));
  }

  private static SourceFormat source(int width, int height, double rate, String matrix) {
    return new SourceFormat(width, height, rate, 1, false, matrix, false, false, true);
  }
}
