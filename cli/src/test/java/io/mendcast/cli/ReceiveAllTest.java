package io.mendcast.cli;

import static io.mendcast.cli.Mendcast.assertSucceeds;
import static io.mendcast.cli.Mendcast.awaitLine;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.mendcast.testkit.Needs;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.UUID;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A receiver with no list, on the loopback interface. */
@Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class ReceiveAllTest {
  @RegisterExtension final Mendcast mendcast = new Mendcast();
  @TempDir Path folder;
  private final String name = UUID.randomUUID().toString();
  private final LocalSite web = new LocalSite();
  private final LocalSite status = new LocalSite();

  @Test
  void sealedStreamsAreListedAsTheyComeAndGoAndJoinedOnlyWhileWatched() throws Exception {
    assertThat(Run.of("keygen", folder.resolve("key").toString()).exitCode()).isZero();
    save("[[channel]]\nname = 'News'\nnumber = 7\n[[channel]]\nname = 'Sport'\n");
    Process receiver = start("receive");
    awaitLine(receiver, "ready: ");
    assertThat(web.json("/channels.json").path("channels")).isEmpty();
    Process sender = start("send");

    JsonNode listed = web.await("/channels.json", all -> all.path("channels").size() == 2);
    assertThat(listed.findValuesAsText("name")).containsExactly("News", "Sport");
    assertThat(web.text("/channels.m3u")).contains("tvg-chno=\"7\"", name + "-sport/live.ts");
    awaitStates("idle", "idle");
    assertThat(status.json("/status.json").at("/summary/level").asText()).isEqualTo("good");
    assertThat(status.text("/health")).isEqualTo("ok\n");

    for (int visit = 0; visit < 2; visit++) {
      try (InputStream sport = web.get("/sport/live.ts")) {
        assertThat(sport.read()).isEqualTo(0x47);
        assertThat(web.json("/channels.json").findValuesAsText("sender"))
            .containsExactly("not-joined", "present");
        awaitStates("idle", "running");
      }
      awaitLine(receiver, "/ Sport] put out");
    }

    save("[[channel]]\nname = 'Sport'\n");
    web.await("/channels.json", all -> all.findValuesAsText("name").equals(List.of("Sport")));
    awaitStates("idle");
    sender.toHandle().destroy();
    web.await("/channels.json", all -> all.path("channels").isEmpty());
    receiver.toHandle().destroy();
    assertSucceeds(receiver);
  }

  @ParameterizedTest
  @CsvSource({
    "--output=a.ts, --output must be one web://",
    "--output=web://127.0.0.1:1/tv, --output must be one web://",
    "--group=239.255.77.2:5000, --group is for one stream",
    "--exit-on-end, --exit-on-end is for one stream",
    "--record=a.ts, must be a file whose name ends in .mp4"
  })
  void whatIsForOneStreamIsRefused(String flag, String words) {
    Run run = Run.of("receive", "--all", "--interface=no-such-link", flag);
    assertThat(run.err()).contains(words);
    assertThat(run.exitCode()).isEqualTo(2);
  }

  /** One file serves both ends. */
  private void save(String channels) throws IOException {
    String top =
        """
        interface = '127.0.0.1'
        name = '%s'
        key-file = 'key'
        input = '%s'
        loop = true
        latency = '300ms'
        [receive]
        all = true
        output = 'web://127.0.0.1:%d'
        status = '%d'
        """
            .formatted(
                name,
                Needs.checkout().resolve("cli/src/main/resources/io/mendcast/cli/demo.ts"),
                web.port(),
                status.port());
    Path draft = Files.writeString(folder.resolve("draft.toml"), top + channels);
    Files.move(draft, folder.resolve("m.toml"), StandardCopyOption.ATOMIC_MOVE);
  }

  private Process start(String role) throws IOException {
    return mendcast.start(Mendcast.bare(role, "--config=m.toml").directory(folder.toFile()));
  }

  private void awaitStates(String... states) throws Exception {
    status.await("/status.json", all -> all.findValuesAsText("state").equals(List.of(states)));
  }
}
