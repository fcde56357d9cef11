package io.mendcast.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.cli.demo.WarmUp;
import java.util.List;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Timeout(value = 90, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class MainTest {
  @RegisterExtension final Mendcast mendcast = new Mendcast();

  @ParameterizedTest
  @CsvSource({"send --help, false", "receive -V, false", "send --no-such-flag, true"})
  void aRoleWarmsUpAtOnceUnlessItIsOnlyAskedForHelp(String args, boolean warmsUp) throws Exception {
    ProcessBuilder command = Mendcast.bare(args.split(" "));
    command.command().add(1, "-verbose:class");

    List<String> loaded = mendcast.start(command).inputReader().lines().toList();

    assertThat(loaded).anyMatch(line -> line.contains(Main.class.getName()));
    assertThat(loaded.stream().anyMatch(line -> line.contains(WarmUp.class.getName())))
        .isEqualTo(warmsUp);
  }
}
