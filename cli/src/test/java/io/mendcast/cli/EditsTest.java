package io.mendcast.cli;

import static io.mendcast.cli.Mendcast.assertSucceeds;
import static io.mendcast.cli.Mendcast.awaitLine;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.mendcast.cli.demo.DemoClip;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** Real processes whose channels come and go as their config file is saved. */
@Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class EditsTest {
  @RegisterExtension final Mendcast mendcast = new Mendcast();
  @TempDir Path folder;
  private final byte[] clip = DemoClip.head(DemoClip.BUILT_IN, Duration.ofMillis(500), 1 << 20);
  private final LocalSite web = new LocalSite();
  private final LocalSite status = new LocalSite();

  EditsTest() throws IOException {}

  @Test
  void anUntouchedChannelLosesNoByteAndKeepsItsViewerWhileOthersComeGoAndMove() throws Exception {
    save(channel("a"), channel("b"), channel("c"));
    Process receiver = start("receive");
    awaitLine(receiver, "] ready: ");
    awaitLine(receiver, "] ready: ");
    awaitLine(receiver, "] ready: ");
    FutureTask<byte[]> viewer = new FutureTask<>(web.get("/b.ts")::readAllBytes);
    new Thread(viewer).start();
    Process sender = start("send");
    awaitLine(receiver, "[b] receiving from");

    save(channel("d"), channel("c"), channel("b"));
    awaitLine(receiver, "[d] receiving from");
    awaitListed("d", "c", "b");
    save();
    assertThat(awaitLine(sender, "edit refused")).contains("is missing");
    save(channel("b").replace("in.ts", "typo.ts"));
    assertThat(awaitLine(sender, "edit refused")).contains("channel b: typo.ts: no such file");
    awaitListed("b");
    save(channel("b"), channel("a"));
    awaitLine(sender, "[a] ready: ");
    awaitListed("b", "a");
    awaitGrowth("a.ts");
    awaitGrowth("b.ts");

    sender.toHandle().destroy();
    assertSucceeds(sender);
    receiver.toHandle().destroy();
    assertSucceeds(receiver);
    byte[] written = Files.readAllBytes(folder.resolve("b.ts"));
    assertThat(Arrays.mismatch(written, looped(written.length))).isEqualTo(-1);
    assertThat(Arrays.mismatch(viewer.get(), written)).isEqualTo(-1);
  }

  @Test
  void aChangedChannelGoesOnInItsFileAndAFailedOneIsTriedAgain() throws Exception {
    String late = channel("b").replace("in.ts", "late.ts");
    save(channel("a"), late);
    Process receiver = start("receive");
    Process sender = start("send", "--status=" + status.port());
    awaitLine(sender, "channel b has failed");
    JsonNode failed =
        status.await("/status.json", all -> all.at("/channels/1/retry_seconds").isNumber());
    assertThat(failed.at("/channels/1/verdict/text").asText())
        .contains("late.ts: no such file", "tried again in");
    Files.copy(folder.resolve("in.ts"), folder.resolve("whole.ts"));
    Files.move(folder.resolve("whole.ts"), folder.resolve("late.ts"));
    awaitLine(sender, "[b] ready: ");

    awaitGrowth("a.ts");
    byte[] before = Files.readAllBytes(folder.resolve("a.ts"));
    save(channel("a") + "overwrite = true\n", late);
    awaitLine(receiver, "channel a: restarting, since overwrite has changed");
    awaitLine(receiver, "[a] ready: ");
    byte[] after = Files.readAllBytes(folder.resolve("a.ts"));
    assertThat(Arrays.mismatch(Arrays.copyOf(after, before.length), before)).isEqualTo(-1);
    awaitGrowth("a.ts");

    sender.toHandle().destroy();
    assertSucceeds(sender);
  }

  private String channel(String name) {
    return """
        [[channel]]
        name = "NAME"
        group = "239.255.78.NUMBER:PORT"
        input = "in.ts"
        output = ["NAME.ts", "web://127.0.0.1:PORT", "http://127.0.0.1:PORT/NAME.ts"]
        """
        .replace("NAME", name)
        .replace("NUMBER", String.valueOf((int) name.charAt(0)))
        .replace("PORT", String.valueOf(web.port()));
  }

  private void save(String... channels) throws IOException {
    String top = "interface = '127.0.0.1'\nloop = true\nlatency = '500ms'\n";
    Path draft = Files.writeString(folder.resolve("draft.toml"), top + String.join("", channels));
    Files.move(draft, folder.resolve("m.toml"), StandardCopyOption.ATOMIC_MOVE);
  }

  private Process start(String... words) throws IOException {
    Files.write(folder.resolve("in.ts"), clip);
    ProcessBuilder command = Mendcast.bare(words).directory(folder.toFile());
    command.command().add("--config=m.toml");
    return mendcast.start(command);
  }

  private byte[] looped(int length) {
    byte[] looped = new byte[length];
    for (int at = 0; at < length; at++) {
      looped[at] = clip[at % clip.length];
    }
    return looped;
  }

  private void awaitGrowth(String name) throws InterruptedException {
    long before = folder.resolve(name).toFile().length();
    while (folder.resolve(name).toFile().length() < before + clip.length) {
      Thread.sleep(20);
    }
  }

  private void awaitListed(String... names) throws Exception {
    web.await("/channels.json", all -> all.findValuesAsText("name").equals(List.of(names)));
  }
}
