package io.mendcast.encoder.x265;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.jna.Platform;
import java.util.List;
import org.junit.jupiter.api.Test;

class X265LibraryTest {
  @Test
  void saysWhenThereIsNone() {
    assertThatThrownBy(() -> X265Library.load(List.of("no-such-library")))
        .hasMessageContaining("libx265 is not installed");
  }

  @Test
  void refusesALibraryWithoutTheFunctionsOfItsBuild() {
    assertThatThrownBy(() -> X265Library.load(List.of(Platform.C_LIBRARY_NAME)))
        .hasMessageContaining("a build of libx265 that Mendcast does not know");
  }
}
