package io.mendcast.encoder.x264;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.mendcast.encoder.settings.EncoderUnavailableException;
import io.mendcast.testkit.Needs;
import io.mendcast.testkit.Slow;
import java.util.List;
import org.junit.jupiter.api.Test;

class X264LibraryTest {
  @Test
  void saysWhenThereIsNone() {
    assertThatThrownBy(() -> X264Library.load(List.of("no-such-library")))
        .isInstanceOf(EncoderUnavailableException.class)
        .hasMessageContaining("libx264 is not installed");
  }

  @Test
  @Slow
  void refusesALibraryOfAnotherBuild() {
    Needs.library("libm.so.6");

    assertThatThrownBy(() -> X264Library.load(List.of("libm.so.6")))
        .isInstanceOf(EncoderUnavailableException.class)
        .hasMessageContaining("does not know");
  }
}
