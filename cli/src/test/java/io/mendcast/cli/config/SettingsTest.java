package io.mendcast.cli.config;

import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.cli.Run;
import io.mendcast.testkit.Needs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SettingsTest {

  @Test
  void theManualHasEverySettingWithItsDefaultAndNoOther() throws IOException {
    List<String> rows =
        Files.readAllLines(Needs.checkout().resolve("docs/reference/settings.md")).stream()
            .filter(line -> line.matches("\\| `[a-z0-9-]+` \\|.*"))
            .toList();
    for (Role role : Role.all()) {
      for (SettingDefinition setting : role.settings().values()) {
        String start = "| `" + setting.key() + "` | ";
        String value = setting.defaults().stream().map(v -> "`" + v + "`").findAny().orElse("");
        assertThat(rows)
            .filteredOn(row -> row.startsWith(start + value))
            .as("a row of docs/reference/settings.md that starts with %s", start + value)
            .anyMatch(row -> row.contains("| live |") == setting.isReloadable());
      }
    }
    assertThat(rows).map(row -> row.split("`")[1]).isSubsetOf(Role.allKeys());
  }

  @Test
  void theReferenceFileIsCurrent() {
    assertThat(Needs.checkout().resolve("docs/reference/mendcast.toml"))
        .as("renew it: ./mendcast config --reference > docs/reference/mendcast.toml")
        .hasContent(Run.of("config", "--reference").out());
  }

  @Test
  void theReferenceFileWithItsDefaultsSetMeansTheSameAsNoFile(@TempDir Path folder)
      throws IOException {
    String settings = ConfigReference.text().split("# For many streams")[0];
    String set = settings.replaceAll("(?m)^# ([a-z0-9-]+ = (?!\\[?\"?[A-Z]))", "$1");
    assertThat(set).contains("\nlatency = \"1s\"\n");
    Path file = Files.writeString(folder.resolve("m.toml"), set);
    assertThat(Run.of("config", "--config=" + file).out().lines().map(SettingsTest::uncommented))
        .contains("latency = \"1s\"")
        .isSubsetOf(Run.of("config").out().lines().map(SettingsTest::uncommented).toList());
  }

  @Test
  void theOptionsGetWhatIsStatedEvenIfItIsTheDefaultAndNothingElse() {
    Map<String, String> variables = Map.of("MENDCAST_ENCODE", "h264", "MENDCAST_COMPACT", "no");
    SettingsResolver resolver =
        new SettingsResolver(
            Role.SEND
                .parser(new LogOptions())
                .parseArgs("--input=-", "--group=239.255.77.4:5000", "--repair-budget=25%"),
            variables);

    assertThat(resolver.settings(Role.SEND, new ConfigFile()).get(0).arguments())
        .containsExactlyInAnyOrder(
            "--input=-",
            "--group=239.255.77.4:5000",
            "--repair-budget=25%",
            "--encode=h264",
            "--compact=false");
  }

  private static String uncommented(String line) {
    return line.replaceAll(" *#.*", "");
  }
}
