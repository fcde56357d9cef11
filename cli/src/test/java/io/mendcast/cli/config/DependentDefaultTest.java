package io.mendcast.cli.config;

import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.cli.Run;
import io.mendcast.cli.options.SendOptions;
import io.mendcast.sender.settings.SenderSettings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DependentDefaultTest {
  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "group = '239.255.77.5:5000'",
        "compact = false",
        "repair-budget = '25%'",
        "repair-budget = '5%';unicast-budget = 'auto';latency = 'auto'",
        "scheme = 'ARQ'",
        "no-feedback = true",
        "encode = 'h264'",
        "encode = 'h264';no-feedback = true",
        "encode = 'h264';repair-budget = '25%';latency = '300ms'"
      })
  void whatConfigPrintsTellsTheEngineTheSame(String lines) throws IOException {
    SenderSettings before = engine(read(sender(lines)));

    SenderSettings after = engine(read(Run.of("config", "--config=" + file()).out()));

    // That the repair budget is automatic means something only with an encoder.
    assertThat(after)
        .usingRecursiveComparison()
        .ignoringFields("automatic.repairBudget", "group")
        .isEqualTo(before);
    assertThat(after.group()).isEqualTo(before.group());
    if (before.steersEncoder()) {
      assertThat(after).isEqualTo(before);
    }
  }

  @Test
  void statingTheDefaultBudgetIsAChangeThatEndsTopUps() throws IOException {
    ChannelSettings running = read(sender(""));
    ChannelSettings saved = read(sender("repair-budget = '25%';latency = '1s'"));

    assertThat(running.differences(saved))
        .map(SettingDefinition::key)
        .containsExactly("repair-budget", "unicast-budget");
    assertThat(engine(running.withReloadableFrom(saved)).unicastBudget()).isZero();
    assertThat(engine(saved.withReloadableFrom(running)).unicastBudget()).isPositive();
  }

  @Test
  void statingTheUnicastBudgetThatIsShownIsAChangeThatEndsCopies() throws IOException {
    ChannelSettings running = read(sender("repair-budget = '5%'"));
    ChannelSettings saved = read(sender("repair-budget = '5%';unicast-budget = '0%'"));

    assertThat(running.differences(saved))
        .map(SettingDefinition::key)
        .containsExactly("unicast-budget");
    assertThat(engine(running.withReloadableFrom(saved)).automatic().copies()).isFalse();
  }

  private static String sender(String lines) {
    return "[send]\nname = 'a'\ninput = '-'\n" + lines.replace(';', '\n');
  }

  private ChannelSettings read(String text) throws IOException {
    ConfigFile config = new ConfigFile(ConfigText.read(Files.writeString(file(), text)));
    return new SettingsResolver(Run.parse("send"), Map.of()).settings(Role.SEND, config).get(0);
  }

  private static SenderSettings engine(ChannelSettings settings) {
    return ((SendOptions) settings.parse().options()).engine();
  }

  private Path file() {
    return folder.resolve("m.toml");
  }
}
