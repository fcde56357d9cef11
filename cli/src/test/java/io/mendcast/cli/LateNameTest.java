package io.mendcast.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.HttpURLConnection;
import java.net.Proxy;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** Each process looks names up in the test's hosts file, and nowhere else. */
@Timeout(value = 90, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class LateNameTest {
  @RegisterExtension final Mendcast mendcast = new Mendcast();
  @TempDir Path folder;
  private Path hosts;
  private Path config;

  @BeforeEach
  void writeFiles() throws IOException {
    hosts = Files.createFile(folder.resolve("hosts"));
    config =
        Files.writeString(
            folder.resolve("mendcast.toml"),
            """
            [[channel]]
            name = 'late'
            output = 'udp://player.test:%d'
            [[channel]]
            name = 'early'
            output = 'early.ts'
            """
                .formatted(Mendcast.freePort()));
  }

  @Test
  void aChannelWaitsForANameWhileOthersRunAndEditsAreTaken() throws Exception {
    int port = Mendcast.freePort();
    Process process = start(mendcast.command("receive", "--config=" + config, "--status=:" + port));
    Mendcast.awaitLine(process, "[early] ready: ");
    while (!health(port).contains("late starting. Waiting for the network: the name player.test")) {
      Thread.sleep(50);
    }
    Files.writeString(config, "log-level = 'debug'\n" + Files.readString(config));
    Mendcast.awaitLine(process, "log-level is now debug");

    Files.writeString(hosts, "127.0.0.1 player.test\n");
    Mendcast.awaitLine(process, "[late] ready: ");
  }

  @Test
  void aMistakeBesideSuchANameEndsTheProcessAtOnce() throws Exception {
    Process process =
        start(mendcast.command("receive", "--output=-", "--feedback=proxy.test:1", "--ttl=0"));
    Mendcast.awaitLine(process, "--ttl must be");
    assertThat(process.waitFor()).isEqualTo(2);
  }

  @Test
  void checkingTheFileNamesTheLineAndDoesNotWait() throws Exception {
    Process process = start(Mendcast.bare("config", "--config=" + config));
    assertThat(Mendcast.awaitLine(process, "unknown host")).contains("toml:3: ", "player.test");
    assertThat(process.waitFor()).isEqualTo(2);
  }

  private Process start(ProcessBuilder command) throws IOException {
    command.command().add(1, "-Djdk.net.hosts.file=" + hosts);
    return mendcast.start(command.directory(folder.toFile()));
  }

  private static String health(int port) throws IOException {
    URI uri = URI.create("http://127.0.0.1:" + port + "/health");
    HttpURLConnection answer = (HttpURLConnection) uri.toURL().openConnection(Proxy.NO_PROXY);
    assertThat(answer.getResponseCode()).isEqualTo(503);
    return new String(answer.getErrorStream().readAllBytes(), UTF_8);
  }
}
