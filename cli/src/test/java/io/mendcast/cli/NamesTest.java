package io.mendcast.cli;

import static io.mendcast.cli.Mendcast.awaitLine;
import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.testkit.Needs;
import java.io.IOException;
import java.util.List;
import java.util.UUID;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Real processes that have only a name, on the loopback interface. */
@Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class NamesTest {
  private static final String CLIP =
      Needs.checkout().resolve("cli/src/main/resources/io/mendcast/cli/demo.ts").toString();

  @RegisterExtension final Mendcast mendcast = new Mendcast();
  private final String name = UUID.randomUUID().toString();

  @Test
  void twoSendersOfOneNameBothWarn() throws IOException {
    Process first = mendcast.start(named("send", "--input", CLIP, "--loop"));
    Process second = mendcast.start(named("send", "--input", CLIP, "--loop"));

    assertThat(awaitLine(first, "also sends under the name")).contains("WARN", name);
    assertThat(awaitLine(second, "also sends under the name")).contains("WARN", name);
  }

  @Test
  void aReceiverThatWaitsGetsAnIpv4StreamThoughJavaPrefersIpv6() throws IOException {
    Process receiver = startPreferringIpv6(named("receive", "--output=-"));
    awaitLine(receiver, "waiting for the network");
    awaitLine(startPreferringIpv6(named("send", "--input", CLIP, "--loop")), "ready: ");

    assertThat(receiver.getInputStream().read()).isEqualTo(0x47);
  }

  private Process startPreferringIpv6(ProcessBuilder command) throws IOException {
    command.command().add(1, "-Djava.net.preferIPv6Addresses=true");
    return mendcast.start(command);
  }

  private ProcessBuilder named(String... args) {
    ProcessBuilder command = Mendcast.bare(args);
    command.command().addAll(List.of("--interface=lo", "--name", name));
    return command;
  }
}
