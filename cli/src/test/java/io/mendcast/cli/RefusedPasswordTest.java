package io.mendcast.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.net.InetAddresses;
import com.sun.net.httpserver.HttpServer;
import io.mendcast.testkit.Needs;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What a user and systemd see of a server that takes no password. */
@Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class RefusedPasswordTest {
  @RegisterExtension final Mendcast mendcast = new Mendcast();
  @TempDir Path folder;
  private HttpServer server;

  @BeforeEach
  void refuseAll() throws IOException {
    server = HttpServer.create(new InetSocketAddress(InetAddresses.forString("127.0.0.1"), 0), 0);
    server.createContext(
        "/",
        exchange -> {
          exchange.getResponseHeaders().add("WWW-Authenticate", "Basic realm=c");
          exchange.sendResponseHeaders(401, -1);
          exchange.close();
        });
    server.start();
  }

  @AfterEach
  void stop() {
    server.stop(0);
  }

  @ParameterizedTest
  @CsvSource({"1, false, 1", "1, true, 2", "2, true, 2"})
  void theServiceIsNotRestarted(int channels, boolean asService, int exitCode) throws Exception {
    String config = "interface = '127.0.0.1'\n";
    for (int at = 1; at <= channels; at++) {
      config +=
          "[[channel]]\ngroup = '239.255.77.%d:9'\ninput = 'http://admin:pw@127.0.0.1:%d/'\n"
              .formatted(at, server.getAddress().getPort());
    }
    Path file = Files.writeString(folder.resolve("a.toml"), config);
    ProcessBuilder send = Mendcast.bare("send", "--config=" + file);
    if (asService) {
      assertThat(Needs.checkout().resolve("dist/src/deb/mendcast@.service"))
          .content()
          .contains("\nEnvironment=MENDCAST_STOP_IF_REFUSED=true\n", "RestartPreventExitStatus=2");
      send.environment().put("MENDCAST_STOP_IF_REFUSED", "true");
    }

    Process sender = mendcast.start(send);

    assertThat(new String(sender.getErrorStream().readAllBytes(), UTF_8)).contains("401");
    assertThat(sender.waitFor()).isEqualTo(exitCode);
  }

  @Test
  void anUncheckedCertificateIsWarnedOfWithTheSettingThatChecksIt() throws IOException {
    Process sender = mendcast.start(mendcast.command("send", "--input=https://127.0.0.1:1/"));
    assertThat(Mendcast.awaitLine(sender, "is not checked")).contains("WARN", "--input-verify");
  }

  @Test
  void anInputWithoutTlsCannotBeVerified() {
    Run run =
        Run.of(
            "send --group=239.255.77.2:9 --interface=127.0.0.1 --input=rtsp://127.0.0.1:1/ --input-verify=system"
                .split(" "));
    assertThat(run.err()).contains("--input-verify is only for https:// and rtsps://");
    assertThat(run.exitCode()).isEqualTo(2);
  }
}
