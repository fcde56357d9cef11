package io.mendcast.cli.terminal;

import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.text.Platform;
import java.io.File;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class BrowserOpenerTest {
  @Test
  void aCommandThatCannotBeAPathIsStillACommand() {
    // On Windows, quotes and question marks are enough.
    assertThat(BrowserOpener.commands("URL", "one --a=\0", Platform.current()))
        .startsWith(List.of("one", "--a=\0", "URL"));
  }

  @Test
  void theUsersBrowsersComeBeforeTheSystems() {
    assertThat(
            BrowserOpener.commands(
                "URL",
                "one --app=%s" + File.pathSeparator + "two",
                Platform.of(Platform.Family.LINUX, Map.of())))
        .containsExactly(
            List.of("one", "--app=URL"), List.of("two", "URL"), List.of("xdg-open", "URL"));
    assertThat(BrowserOpener.commands("URL", "", Platform.of(Platform.Family.MAC_OS, Map.of())))
        .containsExactly(List.of("open", "URL"));
  }
}
