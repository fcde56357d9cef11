package io.mendcast.cli;

import static io.mendcast.cli.Mendcast.assertSucceeds;
import static io.mendcast.cli.Mendcast.awaitLine;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.mendcast.cli.demo.DemoClip;
import java.io.IOException;
import java.io.InputStream;
import java.net.Proxy;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** Real processes that run from a config file alone. */
@Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class ServiceTest {
  @RegisterExtension final Mendcast mendcast = new Mendcast();
  @TempDir Path folder;
  private final byte[] clip = DemoClip.head(DemoClip.BUILT_IN, Duration.ofMillis(500), 1 << 20);
  private final int port = Mendcast.freePort();

  ServiceTest() throws IOException {}

  @Test
  void anEditChangesTheBudgetInMidStreamAndLosesNoPacket() throws Exception {
    String config =
        """
        group = "239.255.77.6:PORT"
        [receive]
        output = "out.ts"
        exit-on-end = true
        [send]
        input = "in.ts"
        loop = true
        stats-json = "sent.json"
        no-feedback = true
        """;
    save(config + "repair-budget = '0%'");
    Process receiver = start("receive");
    awaitLine(receiver, "ready: ");
    Process sender = start("send");
    awaitLine(receiver, "receiving from");

    save(config + "repair-budget = '50%'");
    awaitLine(sender, "repair-budget is now 50%");
    save(config + "repair-budget = '0%'\nscheme = 'best'");
    assertThat(awaitLine(sender, "edit refused")).contains("m.toml:12: scheme");
    save(config + "repair-budget = '50%'\nstatus = ':1'");
    assertThat(awaitLine(sender, "status")).endsWith("needs a restart");
    Path out = folder.resolve("out.ts");
    for (long before = Files.size(out); Files.size(out) < before + 2L * clip.length; ) {
      Thread.sleep(20);
    }
    save(config + "repair-budget = '50%'\nlog-level = 'error'\nmtu = 1");
    awaitLine(sender, "edit refused");
    sender.toHandle().destroy();

    assertSucceeds(sender);
    assertThat(awaitLine(sender, "INFO sent")).doesNotContain(" 0 of parity");
    assertSucceeds(receiver);
    byte[] looped = new byte[(int) Files.size(out)];
    for (int at = 0; at < looped.length; at++) {
      looped[at] = clip[at % clip.length];
    }
    assertThat(Arrays.mismatch(Files.readAllBytes(out), looped)).isEqualTo(-1);
    assertThat(awaitLine(receiver, "put out"))
        .contains("put out " + sent("source_packets") + " packets")
        .endsWith("left out 0");
  }

  @Test
  void channelsRunSideBySideAndOneThatFailsLeavesTheOthers() throws Exception {
    save(
        """
        input = "in.ts"
        [[channel]]
        name = "broken"
        group = "239.255.77.7:PORT"
        input = "none.ts"
        [[channel]]
        name = "news"
        group = "239.255.77.8:PORT"
        output = ["news.ts", "http://127.0.0.1:PORT/news"]
        [[channel]]
        name = "sport"
        group = "239.255.77.9:PORT"
        output = ["-", "http://127.0.0.1:PORT/sport"]
        """);
    Process receiver = start("receive");
    awaitLine(receiver, "channel broken: left out");
    awaitLine(receiver, "] ready: ");
    awaitLine(receiver, "] ready: ");
    receiver.getInputStream().close();
    InputStream news = get("/news");
    InputStream sport = get("/sport");

    Process sender = start("send");

    assertThat(awaitLine(sender, "channel broken has failed")).contains("none.ts: no such file");
    assertThat(news.readNBytes(clip.length)).isEqualTo(clip);
    assertThat(sport.readNBytes(clip.length)).isEqualTo(clip);
    assertThat(awaitLine(receiver, "standard output")).contains("[sport]", "carry on");
    assertThat(sender.waitFor()).isEqualTo(1);
    receiver.toHandle().destroy();
    assertSucceeds(receiver);
    assertThat(folder.resolve("news.ts")).hasBinaryContent(clip);
  }

  /** It saves by a rename, so that no process can see half a file, however slow this thread is. */
  private void save(String config) throws IOException {
    Path draft =
        Files.writeString(
            folder.resolve("draft.toml"),
            "interface = '127.0.0.1'\n" + config.replace("PORT", String.valueOf(port)));
    Files.move(draft, folder.resolve("m.toml"), StandardCopyOption.ATOMIC_MOVE);
  }

  private Process start(String role) throws IOException {
    Files.write(folder.resolve("in.ts"), clip);
    return mendcast.start(Mendcast.bare(role, "--config=m.toml").directory(folder.toFile()));
  }

  private InputStream get(String path) throws IOException {
    URI uri = URI.create("http://127.0.0.1:" + port + path);
    return uri.toURL().openConnection(Proxy.NO_PROXY).getInputStream();
  }

  private long sent(String field) throws IOException {
    return new ObjectMapper().readTree(folder.resolve("sent.json").toFile()).get(field).asLong();
  }
}
