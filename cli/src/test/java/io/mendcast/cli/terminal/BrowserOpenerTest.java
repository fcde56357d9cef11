package io.mendcast.cli.terminal;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.util.List;
import org.junit.jupiter.api.Test;

class BrowserOpenerTest {
  @Test
  void theUsersBrowsersComeBeforeTheSystems() {
    assertThat(BrowserOpener.commands("URL", "one --app=%s" + File.pathSeparator + "two", "Linux"))
        .containsExactly(
            List.of("one", "--app=URL"), List.of("two", "URL"), List.of("xdg-open", "URL"));
    assertThat(BrowserOpener.commands("URL", "", "Mac OS X"))
        .containsExactly(List.of("open", "URL"));
  }
}
