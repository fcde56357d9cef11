package io.mendcast.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.TextNode;
import io.mendcast.testkit.Browser;
import io.mendcast.testkit.Needs;
import io.mendcast.testkit.PageTab;
import io.mendcast.testkit.Slow;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** {@code watch} and {@code share} as their menu entries start them. */
@Timeout(value = 180, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class DesktopTest {
  private static final String LOOPBACK = "--interface=127.0.0.1";
  private static final String CLIP =
      Needs.checkout().resolve("cli/src/main/resources/io/mendcast/cli/demo.ts").toString();
  private static final String HAS_PICTURE =
      "document.querySelector('main:not([hidden]) .message[hidden]')";

  @RegisterExtension final Mendcast mendcast = new Mendcast();
  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(strings = {"watch", "share"})
  void aSecondStartShowsTheSamePageWhoseButtonEndsTheFirst(String command) throws Exception {
    Process first = click(command);
    String url = first.inputReader().readLine();
    Process second = click(command);
    assertThat(second.inputReader().readLine()).isEqualTo(url);
    Mendcast.assertSucceeds(second);

    try (PageTab tab = new PageTab(url)) {
      tab.send(Map.of("type", "quit"));
      Mendcast.assertSucceeds(first);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "watch, --key-file=none.key, none.key: no such file",
    "share, --bitrate=1kbit/s, --bitrate must be from"
  })
  void aFailureAtTheStartReachesThePageAndKeepsItsExitCode(
      String command, String flag, String words) throws Exception {
    Process process = click(command, flag);

    try (PageTab tab = new PageTab(process.inputReader().readLine())) {
      assertThat(tab.await("failed").path("why").asText()).contains(words);
      assertThat(process.waitFor()).isEqualTo(2);
    }
  }

  @Test
  @Slow
  void aViewerPicksAStreamGivesItsKeyAndOutlastsARestart() throws Exception {
    Needs.program("chromium");
    String open = "<img src=x> & " + UUID.randomUUID();
    String keyed = "Keyed " + UUID.randomUUID();
    Path key = keygen("room.key");
    send(keyed, "--key-file=" + key);
    Process watch = click("watch");

    try (Browser browser = Browser.start(List.of(), folder.resolve("profile"))) {
      browser.open(watch.inputReader().readLine());
      browser.await(row(keyed) + "?.innerText.includes('needs a key')");
      Process sender = send(open);
      pick(browser, open);
      browser.await(HAS_PICTURE);
      assertThat(browser.evaluate("document.querySelector('main h1').textContent").asText())
          .isEqualTo(open);

      watch.destroyForcibly();
      browser.await(says("Watch has ended"));
      watch = click("watch");
      browser.await(HAS_PICTURE);

      sender.destroy();
      browser.click("#back");
      pick(browser, keyed);
      browser.await(says("This stream needs a key"));
      choose(browser, "Dear all");
      browser.await(says("chosen.txt is not a key file"));
      choose(browser, Files.readString(keygen("other.key")));
      browser.await(says("the wrong key"));
      choose(browser, Files.readString(key));
      browser.await(HAS_PICTURE);

      browser.click("#back");
      browser.await(row(keyed) + " && !" + row(open));
      browser.click("#quit");
      browser.await(says("You can close this tab"));
      Mendcast.assertSucceeds(watch);
    }
  }

  private Process click(String command, String... flags) throws IOException {
    ProcessBuilder builder = Mendcast.bare(command, "--desktop", LOOPBACK);
    builder.command().addAll(List.of(flags));
    builder.environment().put("BROWSER", "true");
    for (String variable : List.of("HOME", "XDG_STATE_HOME", "LOCALAPPDATA")) {
      builder.environment().put(variable, folder.toString());
    }
    return mendcast.start(builder);
  }

  private Process send(String name, String... flags) throws IOException {
    ProcessBuilder builder =
        Mendcast.bare("send", "--input", CLIP, "--loop", LOOPBACK, "--name", name);
    builder.command().addAll(List.of(flags));
    return mendcast.start(builder);
  }

  private Path keygen(String name) {
    assertThat(Run.of("keygen", folder.resolve(name).toString()).exitCode()).isZero();
    return folder.resolve(name);
  }

  private static void pick(Browser browser, String name) throws Exception {
    browser.await(row(name));
    browser.evaluate(row(name) + ".click()");
  }

  private static void choose(Browser browser, String content) throws IOException {
    browser.evaluate(
        """
        (() => {
          const chosen = new DataTransfer();
          chosen.items.add(new File([%s], "chosen.txt"));
          const input = document.getElementById("key-file");
          input.files = chosen.files;
          input.dispatchEvent(new Event("change"));
        })()
        """
            .formatted(new TextNode(content)));
  }

  private static String row(String name) {
    return "[...document.querySelectorAll('#streams a')].find(a => a.textContent.startsWith(%s))"
        .formatted(new TextNode(name));
  }

  private static String says(String words) {
    return "document.body?.innerText.includes(%s)".formatted(new TextNode(words));
  }
}
