package io.mendcast.text;

import static io.mendcast.text.Platform.Family.LINUX;
import static io.mendcast.text.Platform.Family.MAC_OS;
import static io.mendcast.text.Platform.Family.WINDOWS;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PlatformTest {
  @Test
  void eachSystemNamesItsOwnPackageManager() {
    assertThat(Platform.of(LINUX, Map.of()).howToInstall(Software.FFMPEG))
        .isEqualTo("apt install ffmpeg");
    assertThat(Platform.of(WINDOWS, Map.of()).howToInstall(Software.FFMPEG))
        .startsWith("winget install ");
    assertThat(Platform.of(MAC_OS, Map.of()).howToInstall(Software.X264))
        .isEqualTo("brew install x264");
  }

  @Test
  void eachSystemNamesItsOwnLimitOnBuffers() {
    assertThat(Platform.of(LINUX, Map.of()).howToAllowReceiveBuffer(4096))
        .endsWith("rmem_max=4096");
    assertThat(Platform.of(MAC_OS, Map.of()).howToAllowReceiveBuffer(4096)).contains("maxsockbuf");
    assertThat(Platform.of(WINDOWS, Map.of()).howToAllowReceiveBuffer(4096))
        .doesNotContain("sysctl");
  }

  @Test
  void macOsLooksForLibrariesWhereverHomebrewIs(@TempDir Path prefix) {
    assertThat(Platform.of(MAC_OS, Map.of("HOMEBREW_PREFIX", prefix.toString())).libraryFolders())
        .startsWith(prefix.resolve("lib"), Path.of("/opt/homebrew/lib"), Path.of("/usr/local/lib"));
  }

  @Test
  void stateIsKeptWhereEachSystemExpectsIt(@TempDir Path home) {
    String name = home.toString();

    assertThat(Platform.of(LINUX, Map.of("XDG_STATE_HOME", name)).stateFolder())
        .isEqualTo(home.resolve("mendcast"));
    assertThat(Platform.of(LINUX, Map.of("XDG_STATE_HOME", "relative", "HOME", name)).stateFolder())
        .isEqualTo(home.resolve(".local/state/mendcast"));
    assertThat(Platform.of(WINDOWS, Map.of("LOCALAPPDATA", name)).stateFolder())
        .isEqualTo(home.resolve("Mendcast"));
    assertThat(Platform.of(WINDOWS, Map.of("USERPROFILE", name)).stateFolder())
        .isEqualTo(home.resolve("AppData/Local/Mendcast"));
    assertThat(Platform.of(MAC_OS, Map.of("HOME", name)).stateFolder())
        .isEqualTo(home.resolve("Library/Application Support/Mendcast"));
  }
}
