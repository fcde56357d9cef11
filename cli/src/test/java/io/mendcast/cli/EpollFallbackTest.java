package io.mendcast.cli;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.extension.RegisterExtension;

@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class EpollFallbackTest {
  @RegisterExtension final Mendcast mendcast = new Mendcast();

  @Test
  @EnabledOnOs(OS.LINUX)
  void doingWithoutEpollIsLoggedWithItsCause() throws Exception {
    ProcessBuilder command = mendcast.command("receive", "--output=-");
    command.command().add(1, "-Dio.netty.transport.noNative=true");
    Process process = mendcast.start(command);

    assertThat(Mendcast.awaitLine(process, "epoll is not available")).contains("noNative");
    Mendcast.awaitLine(process, "ready: ");
  }
}
