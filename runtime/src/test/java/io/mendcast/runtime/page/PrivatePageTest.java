package io.mendcast.runtime.page;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.testkit.PageTab;
import io.mendcast.transport.http.AllowedOrigins;
import io.mendcast.transport.http.HttpStream;
import io.mendcast.transport.http.Reply;
import java.io.IOException;
import java.net.Socket;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(60)
class PrivatePageTest {
  private static final String HOST = "Host: localhost";

  private final PageAddress address = PageAddress.draw(null);
  private final OpenTabs tabs = new OpenTabs();
  private final PrivatePage page = new PrivatePage(address, true, tabs);

  PrivatePageTest() throws IOException {
    page.serve(new PrivatePage.Content(PrivatePage.class, "failure.html", any -> Reply.NOT_FOUND));
  }

  @AfterEach
  void close() {
    page.close();
  }

  @Test
  void onlyTheSecretAddressUnderALoopbackNameGetsThePage() throws IOException {
    String folder = address.folder();
    assertThat(folder).matches("/\\p{XDigit}{32}/");
    assertThat(head(folder, HOST)).startsWith("HTTP/1.1 200");
    assertThat(head(folder + "tab.js", "Host: 127.0.0.1:1")).contains("text/javascript");
    assertThat(head(folder + "none.js", HOST)).startsWith("HTTP/1.1 404");
    assertThat(head(folder + "../page/tab.js", HOST)).startsWith("HTTP/1.1 404");

    for (String path : List.of("/", "/tab", "/" + "0".repeat(32) + "/")) {
      assertThat(head(path, HOST)).startsWith("HTTP/1.1 403");
    }
    for (String header : List.of("Host: localhost.example.org", "Host: a!b", "Accept: *")) {
      assertThat(head(folder, header)).startsWith("HTTP/1.1 403");
    }
  }

  @Test
  @SuppressWarnings("try") // The stream is only held open.
  void aStreamOnItsPortIsBehindTheSecretToo() throws IOException {
    HttpStream.Joining joining = () -> (bytes, nowNanos) -> List.of(bytes);
    try (HttpStream stream =
        HttpStream.open(address.socket(), "/1/live.ts", AllowedOrigins.NONE, joining)) {
      assertThat(head("/1/live.ts", HOST)).startsWith("HTTP/1.1 403");
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "Origin: http://example.org",
        "Origin: http://localhost:1",
        "Origin: null",
        "A: b"
      })
  void noOtherOriginMayConnect(String origin) throws IOException {
    assertThat(head(address.folder() + "tab", HOST + "\r\n" + origin)).startsWith("HTTP/1.1 403");
  }

  @Test
  void quitEndsItAndASecondStartIsThenTurnedAway() throws IOException {
    try (PageTab tab = new PageTab(address.url())) {
      tab.send(Map.of("type", "quit"));
      tabs.end().join();
    }
    assertThat(head(address.folder(), HOST)).startsWith("HTTP/1.1 503");
  }

  @Test
  void itEndsAfterItsLastTabAndNotWhileOneIsOpen() throws Exception {
    try (PageTab last = new PageTab(address.url())) {
      last.await("log");
      tabs.endWhenDeserted(Duration.ZERO);
      new PageTab(address.url()).close();
      assertThat(head(address.folder(), HOST)).startsWith("HTTP/1.1 200");
      assertThat(tabs.end()).isNotDone();
    }
    assertThat(tabs.end()).succeedsWithin(Duration.ofMinutes(1));
  }

  @Test
  void itEndsIfNoTabEverComes() {
    tabs.endWhenDeserted(Duration.ofMillis(1));

    assertThat(tabs.end()).succeedsWithin(Duration.ofMinutes(1));
  }

  @Test
  void aTabThatComesLaterGetsTheLastWarningsAndTheFailure() throws Exception {
    for (int i = 0; i <= OpenTabs.MAX_WARNINGS; i++) {
      tabs.warn(i + " " + "long ".repeat(100_000));
    }
    page.fail("the disk is full");
    assertThat(tabs.failureTold()).isNotDone();

    try (PageTab tab = new PageTab(address.url())) {
      assertThat(tab.await("log").path("lines"))
          .hasSize(OpenTabs.MAX_WARNINGS)
          .first()
          .matches(line -> line.asText().startsWith("1 long"));
      assertThat(tab.await("failed").path("why").asText()).isEqualTo("the disk is full");
      tabs.failureTold().join();
    }
  }

  @Test
  void theNumberOfTabsIsLimited() throws Exception {
    List<PageTab> open = new ArrayList<>();
    for (int i = 0; i <= OpenTabs.MAX_TABS; i++) {
      open.add(new PageTab(address.url()));
    }

    assertThat(open.get(OpenTabs.MAX_TABS).await("crowded").toString()).contains("32 tabs");
    open.forEach(PageTab::close);
  }

  private String head(String path, String headers) throws IOException {
    try (Socket socket = new Socket(address.socket().getAddress(), address.port())) {
      String request = "HEAD " + path + " HTTP/1.1\r\n" + headers + "\r\n\r\n";
      socket.getOutputStream().write(request.getBytes(ISO_8859_1));
      return new String(socket.getInputStream().readAllBytes(), ISO_8859_1);
    }
  }
}
