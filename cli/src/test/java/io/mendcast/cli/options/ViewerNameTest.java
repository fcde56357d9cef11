package io.mendcast.cli.options;

import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.cli.Run;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import picocli.CommandLine;

class ViewerNameTest {
  @Test
  void isTheHostsWithoutItsDomainUnlessStated() {
    assertThat(name()).isNotEmpty().doesNotContain(".", "\n");
    assertThat(name("--viewer-name", "Room 4.1")).isEqualTo("Room 4.1");
    assertThat(name("--viewer-name", "")).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"receive --group=239.255.77.2:9 --output=-", "watch --no-browser"})
  void oneThatCannotBeSentIsRefused(String command) {
    Run run =
        Run.of((command + " --interface=127.0.0.1 --viewer-name=" + "x".repeat(64)).split(" "));

    assertThat(run.err()).contains("--viewer-name must be printable text of at most 63 bytes");
    assertThat(run.exitCode()).isEqualTo(2);
  }

  private static String name(String... flags) {
    return CommandLine.populateCommand(new ReceiveOptions.Viewer(), flags).name();
  }
}
