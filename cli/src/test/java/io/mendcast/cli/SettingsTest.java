package io.mendcast.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.selection.Scheme;
import io.mendcast.sender.settings.Objective;
import io.mendcast.sender.settings.SenderSettings;
import io.mendcast.sender.settings.Weights;
import io.mendcast.testkit.Needs;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;

class SettingsTest {
  private static final InetSocketAddress GROUP = new InetSocketAddress("239.255.77.4", 5000);

  @Test
  void theDefaultsAreTheEngines() {
    assertThat(parse("")).isEqualTo(SenderSettings.builder(GROUP).build());
  }

  @Test
  void everyFlagReachesTheEngine() {
    assertThat(
            parse(
                "--latency=200ms --repair-budget=5% --scheme=full-search --objective=worst"
                    + " --no-feedback --drop-frames --assume-loss=2% --mtu=1280 --audio-weight=1"
                    + " --table-weight=2 --parameter-set-weight=3 --scte35-weight=4"))
        .isEqualTo(
            SenderSettings.builder(GROUP)
                .latency(Duration.ofMillis(200))
                .repairBudget(0.05)
                .scheme(Scheme.FULL_SEARCH)
                .objective(Objective.WORST)
                .feedback(false)
                .dropFrames(true)
                .assumedLoss(0.02)
                .maxDatagramBytes(1252)
                .weights(new Weights(1, 2, 3, 4))
                .build());
  }

  @Test
  void theManualHasEverySettingWithItsDefaultAndNoOther() throws IOException {
    List<String> rows =
        Files.readAllLines(Needs.checkout().resolve("docs/reference/settings.md")).stream()
            .filter(line -> line.matches("\\| `[a-z0-9-]+` \\|.*"))
            .toList();
    for (Role role : Role.all()) {
      for (Setting setting : role.settings().values()) {
        String start = "| `" + setting.key() + "` | ";
        String value = setting.defaults().stream().map(v -> "`" + v + "`").findAny().orElse("");
        assertThat(rows)
            .filteredOn(row -> row.startsWith(start + value))
            .as("a row of docs/reference/settings.md that starts with %s", start + value)
            .anyMatch(row -> row.contains("| live |") == setting.isLive());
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

  private static String uncommented(String line) {
    return line.replaceAll(" *#.*", "");
  }

  private static SenderSettings parse(String flags) {
    CommandLine line = Main.commandLine();
    line.parseArgs(("send --input=- --group=239.255.77.4:5000 " + flags).split(" "));
    return ((RepairOptions) spec(line, "send").mixins().get("repair").userObject()).settings(GROUP);
  }

  private static CommandSpec spec(CommandLine line, String command) {
    return line.getSubcommands().get(command).getCommandSpec();
  }
}
