package io.mendcast.cli.config;

import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.cli.Run;
import io.mendcast.cli.options.ShareOptions;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ShareSettingsTest {
  @Test
  void theNameIsAWordOrElseThisHosts() {
    assertThat(options("share", "Room 4").streamName()).isEqualTo("Room 4");
    assertThat(options("share", "--name=Hall").streamName()).isEqualTo("Hall");
    assertThat(options("share").streamName()).isNotBlank();
  }

  @Test
  void itTakesEverySettingOfASenderButThoseOfAnInputAndItsEncoder() {
    assertThat(Role.SHARE.settings())
        .containsKeys("key-file", "interface", "group", "latency", "status", "bitrate", "record")
        .doesNotContainKeys("input", "encode", "recovery");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "--name=B|--name and NAME say the same",
        "--key-frame-interval=1ms|--key-frame-interval must be from",
        "--port=0|--port must be from 1",
        "--bitrate=1kbit/s|--bitrate must be from 100 kbit/s",
        "--drop-frames|--drop-frames is for ready streams"
      })
  void aWrongFlagIsNamed(String flag, String words) {
    Run run = Run.of("share", "A", "--no-browser", "--interface=127.0.0.1", flag);

    assertThat(run.err()).contains(words);
    assertThat(run.exitCode()).isEqualTo(2);
  }

  @Test
  void configShowsItOnlyForAFileThatSpeaksOfIt(@TempDir Path folder) throws IOException {
    Path file = Files.writeString(folder.resolve("m.toml"), "ttl = 2\n");
    assertThat(Run.of("config", "--config=" + file).out()).doesNotContain("[share]");

    Files.writeString(file, "ttl = 2\n[share]\nport = 8123\nlatency = \"200ms\"\n");
    assertThat(Run.of("config", "--config=" + file).out().replaceFirst("(?s).*\\[share]", ""))
        .contains("ttl = 2", "8123", "latency = \"200ms\"");
  }

  private static ShareOptions options(String... args) {
    SettingsResolver resolver = new SettingsResolver(Run.parse(args), Map.of());
    return (ShareOptions) resolver.runnable(Role.SHARE, new ConfigFile()).get(0).parse().options();
  }
}
