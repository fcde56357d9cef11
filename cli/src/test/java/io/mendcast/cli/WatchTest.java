package io.mendcast.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.mendcast.testkit.Needs;
import java.io.IOException;
import java.io.InputStream;
import java.net.Proxy;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.UUID;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** Streams that are found by name on the loopback interface, and served to a browser. */
@Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class WatchTest {
  private static final String LOOPBACK = "--interface=127.0.0.1";
  private static final String CLIP =
      Needs.checkout().resolve("cli/src/main/resources/io/mendcast/cli/demo.ts").toString();

  @RegisterExtension final Mendcast mendcast = new Mendcast();

  @Test
  void aNameIsAllThatAViewerNeedsAndStaysText(@TempDir Path folder) throws Exception {
    String id = UUID.randomUUID().toString();
    String name = "<b>\"Room\"</b>\r\n\033[2J" + id;
    String plain = "<b>\"Room\"</b> [2J" + id;
    String key = folder.resolve("key").toString();
    assertThat(Run.of("keygen", key).exitCode()).isZero();
    Process sender =
        mendcast.start(
            Mendcast.bare(
                "send", "--input", CLIP, "--loop", LOOPBACK, "--name", name, "--key-file", key));
    assertThat(Mendcast.awaitLine(sender, "announcing")).contains(plain);
    Process receiver =
        mendcast.start(
            Mendcast.bare("receive", LOOPBACK, "--name", name, "--key-file", key, "--output=-"));

    Run keyless = Run.of("watch", name, LOOPBACK, "--no-browser");
    assertThat(keyless.exitCode()).isEqualTo(2);
    assertThat(keyless.err()).contains(plain + "\" needs a key");

    Path opened = folder.resolve("opened");
    Path browser = Files.writeString(folder.resolve("browser"), "#!/bin/sh\necho $1 >" + opened);
    browser.toFile().setExecutable(true);
    ProcessBuilder watch = Mendcast.bare("watch", name, LOOPBACK, "--key-file", key);
    watch.environment().put("BROWSER", browser.toString());
    Process viewer = mendcast.start(watch);

    assertThat(new ObjectMapper().readTree(Run.of("list", LOOPBACK, "--json").out()))
        .filteredOn(stream -> stream.path("name").asText().equals(plain))
        .singleElement()
        .matches(stream -> stream.path("key_needed").asBoolean());
    String url = viewer.inputReader().readLine();
    assertThat(url).startsWith("http://127.0.0.1:");
    assertThat(get(url + "channels.m3u")).asString(UTF_8).contains("," + plain + "\n");
    assertThat(get(url + "live.ts").read()).isEqualTo(0x47);
    assertThat(receiver.getInputStream().read()).isEqualTo(0x47);
    assertThat(opened).hasContent(url);
  }

  @Test
  void theDemoServesFourPictures() throws Exception {
    Process demo = mendcast.start(Mendcast.bare("demo", "--watch", "--no-browser"));
    URI page = URI.create(demo.inputReader().readLine());
    JsonNode channels = new ObjectMapper().readTree(get(page.resolve("/channels.json").toString()));

    assertThat(channels.findValuesAsText("name"))
        .containsExactly("No repair", "Plain Type-II", "Mendcast", "Mendcast with concealment");
    for (String path : channels.findValuesAsText("path")) {
      assertThat(get(page.resolve(path + "live.ts").toString()).read()).isEqualTo(0x47);
    }
  }

  private static InputStream get(String url) throws IOException {
    return URI.create(url).toURL().openConnection(Proxy.NO_PROXY).getInputStream();
  }
}
