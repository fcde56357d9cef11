package io.mendcast.runtime.watch;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.io.Closer;
import io.mendcast.discovery.Announcement;
import io.mendcast.discovery.Announcer;
import io.mendcast.discovery.Search;
import io.mendcast.discovery.StreamName;
import io.mendcast.runtime.channel.NetworkWait;
import io.mendcast.runtime.keys.KeyFile;
import io.mendcast.runtime.page.OpenTabs;
import io.mendcast.runtime.page.PageAddress;
import io.mendcast.runtime.page.PrivatePage;
import io.mendcast.testkit.PageTab;
import io.mendcast.transport.endpoint.Interfaces;
import io.mendcast.transport.socket.Addresses;
import io.mendcast.transport.socket.Link;
import io.mendcast.transport.socket.NotReadyException;
import java.io.IOException;
import java.io.InputStream;
import java.net.Proxy;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Base64;
import java.util.HashMap;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.FutureTask;
import java.util.function.Predicate;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** The test plays the tabs' part, with streams that are announced on the loopback interface. */
@Timeout(60)
class WatchPageTest {
  private static final NetworkWait.Attempt<Search> LOOPBACK = () -> Search.on("127.0.0.1");

  private final Closer closer = Closer.create();
  private final PageAddress address = PageAddress.draw(null);
  private final StreamName name = new StreamName("Room " + UUID.randomUUID(), "");

  WatchPageTest() throws IOException {}

  @AfterEach
  void close() throws IOException {
    closer.close();
  }

  @Test
  void aPickWaitsForItsStreamAndItsKeyAndIsLetGoWithItsTab() throws Exception {
    start(LOOPBACK, null);
    PageTab tab = picking();
    tab.await("absent");
    announce(true);
    tab.await("needs-key");

    tab.send(key("cat; dog.jpg", "\377\330"));
    assertThat(tab.await("no-key").path("why").asText())
        .isEqualTo("cat; dog.jpg is not a key file");
    tab.send(key("room.key", KeyFile.generate().text()));
    String first = tab.await("playing").path("path").asText();
    assertThat(get("channels.json")).contains(name.toString(), first);

    tab.send(key("other.key", KeyFile.generate().text()));
    assertThat(tab.await("playing").path("path").asText()).isNotEqualTo(first);
    tab.close();
    await("channels.json", text -> !text.contains(name.toString()));
  }

  @Test
  void aReceiverThatFailsIsExplainedAndThePageGoesOn(@TempDir Path folder) throws Exception {
    start(LOOPBACK, folder.resolve("gone/talk.mp4"));
    announce(false);

    assertThat(picking().await("failed").path("why").asText()).isNotBlank();
    assertThat(get("streams.json")).contains(name.toString());
    assertThat(get("streams.json?name=" + UUID.randomUUID())).doesNotContain(name.toString());
  }

  @Test
  void aSearchThatCannotBeMadeIsExplained() throws Exception {
    start(
        () -> {
          throw new NotReadyException("no interface is up");
        },
        null);

    assertThat(await("streams.json", text -> !text.contains("\"trouble\":\"\"")))
        .contains("no interface is up");
  }

  @Test
  void theNumberOfTabsThatPlayIsLimited() throws Exception {
    start(LOOPBACK, null);
    for (int i = 0; i < WatchPage.MAX_PLAYING_TABS; i++) {
      picking().await("absent");
    }

    assertThat(picking().await("failed").toString()).contains("4 tabs");
  }

  private void start(NetworkWait.Attempt<Search> searches, Path recording) throws IOException {
    PrivatePage site = closer.register(new PrivatePage(address, true, new OpenTabs()));
    WatchPage page = new WatchPage(site, searches, null, recording, "");
    FutureTask<Void> running =
        new FutureTask<>(
            () -> {
              try (page) {
                page.run();
              }
              return null;
            });
    new Thread(running).start();
    closer.register(
        () -> {
          site.tabs().quit();
          assertThat(running).succeedsWithin(Duration.ofMinutes(1));
        });
  }

  private void announce(boolean keyNeeded) throws IOException {
    Announcement announcement = new Announcement(name, name.defaultGroup(), null, keyNeeded);
    Announcer announcer = Announcer.start(announcement, Link.on(Interfaces.loopback()));
    closer.register(announcer::close);
  }

  private PageTab picking() throws IOException {
    PageTab tab = new PageTab(address.url());
    closer.register(tab::close);
    tab.send(about("pick"));
    return tab;
  }

  private Map<String, String> key(String file, String content) {
    Map<String, String> message = about("key");
    message.put("file", file);
    message.put("content", Base64.getEncoder().encodeToString(content.getBytes(UTF_8)));
    return message;
  }

  private Map<String, String> about(String type) {
    String group = Addresses.format(name.defaultGroup());
    return new HashMap<>(Map.of("type", type, "name", name.toString(), "group", group));
  }

  private String await(String path, Predicate<String> wanted) throws Exception {
    String text = get(path);
    while (!wanted.test(text)) {
      Thread.sleep(50);
      text = get(path);
    }
    return text;
  }

  private String get(String path) throws IOException {
    try (InputStream in =
        URI.create(address.url() + path).toURL().openConnection(Proxy.NO_PROXY).getInputStream()) {
      return new String(in.readAllBytes(), UTF_8);
    }
  }
}
