package io.mendcast.input.remote;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.InputStream;
import java.net.URL;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class WebClientTest {
  @TempDir Path folder;
  private FakeSite site;

  @BeforeEach
  void serve() throws IOException {
    Files.writeString(folder.resolve("a"), "content");
    site = new FakeSite(folder, null);
  }

  @AfterEach
  void stop() {
    site.close();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        ", qop=\"auth-int, auth\", opaque=\"o\"",
        ", algorithm=MD5-sess, qop=auth",
        ", algorithm=SHA-256, qop=auth",
        ", Basic realm=c"
      })
  void aServerThatTakesADigestNeverSeesThePassword(String more) throws IOException {
    Gate gate = Gate.digest("pé:w", more);
    site.guardWith(gate);
    assertThat(fetch(site.url("admin:pé:w@") + "a?b=c", Map.of())).isEqualTo("content");
    assertThat(gate.shown()).singleElement().asString().startsWith("Digest ");
  }

  @Test
  void aDigestIsThatOfTheStandardsExample() {
    // RFC 2069, section 2.4, with its erratum 749.
    Login login = new Login(SourceUrl.readings("http://Mufasa:CircleOfLife@host/").get(0));
    login.learn(
        List.of(
            "Basic realm=x",
            "Digest realm=\"testrealm@host.com\", nonce=\"dcd98b7102dd2f0e8b11d0f600bfb0c093\""));
    assertThat(login.authorization("GET", "/dir/index.html").orElseThrow())
        .contains("response=\"1949323746fe6a43ef61f9606e7febea\"");
  }

  @Test
  void aServerThatDoesNotAskGetsNoPassword() throws IOException {
    fetch(site.url("admin:pw@") + "a", Map.of());
    assertThat(site.requests().get(0).getRequestHeaders()).doesNotContainKey("Authorization");
  }

  @Test
  void aWrongPasswordIsTriedOnce() {
    Gate gate = Gate.basic("right");
    site.guardWith(gate);
    assertThatThrownBy(() -> fetch(site.url("admin:wrong@") + "a", Map.of()))
        .isInstanceOf(PasswordRefused.class);
    assertThat(gate.shown()).hasSize(1);
  }

  @Test
  void aRedirectKeepsThePasswordAndCookiesForTheSameServer() throws IOException {
    site.guardWith(Gate.basic("pw"));
    assertThat(fetch(site.url("admin:pw@") + "go?a", Map.of())).isEqualTo("content");
    assertThat(site.requests().get(2).getRequestHeaders().get("Cookie"))
        .containsExactly("ticket=1");

    try (FakeSite other = new FakeSite(folder, null)) {
      Gate gate = Gate.basic("pw");
      other.guardWith(gate);
      assertThatThrownBy(() -> fetch(site.url("admin:pw@") + "go?" + other.url("") + "a", Map.of()))
          .isInstanceOf(PasswordRefused.class)
          .hasMessageContaining("it leads to " + other.url(""));
      assertThat(gate.shown()).isEmpty();
    }
  }

  @ParameterizedTest
  @CsvSource({
    "Max-Age=600, tv.news.invalid, ticket=1",
    "Domain=news.invalid, cdn.news.invalid, ticket=1",
    "Domain=news.invalid, othernews.invalid,",
    "Domain=other.invalid, other.invalid,"
  })
  void aCookieGoesBackAsItCameAndWithinItsDomain(
      String attribute, String next, @Nullable String sent) throws IOException {
    site.setCookie("ticket=1; " + attribute);
    fetch("http://tv.news.invalid/go?http://" + next + "/a", Map.of("http_proxy", site.url("")));
    assertThat(site.requests().get(1).getRequestHeaders().getFirst("Cookie")).isEqualTo(sent);
  }

  @Test
  void theUsersProxyIsAsked() throws IOException {
    assertThat(fetch("http://camera.invalid/a", Map.of("http_proxy", site.url(""))))
        .isEqualTo("content");
    assertThat(site.requests().get(0).getRequestURI()).hasHost("camera.invalid");
  }

  @Test
  void theRelayLeadsEachLinkOfAPlaylistBackToItselfAndAnswersNobodyElse() throws IOException {
    Files.writeString(
        folder.resolve("list"),
        "#EXTM3U\r\n#EXT-X-KEY:METHOD=AES-128,URI=\"/key\"\r\na?$1\r\nhttps://b.invalid/c\r\nfile:///d");
    site.guardWith(Gate.basic("hunter2"));
    WebClient client = client(site.url("admin:hunter2@") + "list", Map.of());
    try (HttpRelay relay = HttpRelay.open(client)) {
      String own = relay.root() + "/" + site.url("").replace("://", "/");
      assertThat(read(new URL(relay.urlFor(client.origin())).openStream()).lines())
          .containsExactly(
              "#EXTM3U",
              "#EXT-X-KEY:METHOD=AES-128,URI=\"" + own + "key\"",
              own + "a?$1",
              relay.root() + "/https/b.invalid/c",
              relay.root() + "/other.ts");

      int asked = site.requests().size();
      URL withoutSecret = new URL(own.replaceFirst("/[\\w-]{36}/", "/guess/") + "a");
      assertThatThrownBy(withoutSecret::openStream).isInstanceOf(IOException.class);
      assertThat(site.requests()).hasSize(asked);
    }
  }

  private static WebClient client(String url, Map<String, String> variables) {
    return new WebClient(SourceUrl.readings(url).get(0), Trust.of(null), variables);
  }

  private static String fetch(String url, Map<String, String> variables) throws IOException {
    WebClient client = client(url, variables);
    return read(client.get(client.origin(), Optional.empty()));
  }

  private static String read(InputStream in) throws IOException {
    try (in) {
      return new String(in.readAllBytes(), UTF_8);
    }
  }
}
