package io.mendcast.text;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LogFileTest {
  @Test
  void processesAddToOneLogAndOnlyTheLastFullOneIsKept(@TempDir Path home) {
    Path file = home.resolve("Mendcast/mendcast.log");
    String half = "x".repeat(LogFile.MAX_BYTES / 2);
    for (String text : new String[] {half, half, "a" + half, half, "one ", "two"}) {
      new LogFile(file).accept(text);
    }

    assertThat(file).hasContent("one two");
    assertThat(file.resolveSibling("mendcast.log.old")).hasSize(LogFile.MAX_BYTES + 1);
    assertThat(home.resolve("Mendcast").toFile().list()).hasSize(2);
  }
}
