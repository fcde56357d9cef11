package io.mendcast.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.selection.Scheme;
import io.mendcast.sender.Objective;
import io.mendcast.sender.SenderSettings;
import io.mendcast.sender.Weights;
import io.mendcast.testkit.Needs;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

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
                    + " --no-feedback --assume-loss=2% --mtu=1280 --audio-weight=1"
                    + " --table-weight=2 --parameter-set-weight=3 --scte35-weight=4"))
        .isEqualTo(
            SenderSettings.builder(GROUP)
                .latency(Duration.ofMillis(200))
                .repairBudget(0.05)
                .scheme(Scheme.FULL_SEARCH)
                .objective(Objective.WORST)
                .feedback(false)
                .assumedLoss(0.02)
                .maxDatagramBytes(1252)
                .weights(new Weights(1, 2, 3, 4))
                .build());
  }

  @ParameterizedTest
  @ValueSource(strings = {"send", "receive"})
  void theManualHasEverySettingWithItsDefault(String command) throws IOException {
    List<String> manual = Files.readAllLines(Needs.checkout().resolve("docs/usage.md"));
    for (OptionSpec option : spec(Main.commandLine(), command).options()) {
      String value = option.defaultValue() == null ? "" : "`" + option.defaultValue() + "`";
      assertThat(manual)
          .as(option.longestName())
          .anyMatch(line -> line.contains("`" + option.longestName()) && line.contains(value));
    }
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
