package io.mendcast.web;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.mendcast.testkit.Needs;
import io.mendcast.testkit.Slow;
import io.mendcast.testkit.TestClip;
import io.mendcast.text.Listing;
import io.mendcast.transport.endpoint.Endpoint;
import io.mendcast.transport.http.AllowedOrigins;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.net.Socket;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(60)
@SuppressWarnings("try") // Some channels are only held open.
class WebSiteTest {
  private final TestSite site = new TestSite();

  @Test
  void channelsAreListedByPositionAndTheFirstIsAlsoAtTheRoot() throws IOException {
    try (WebChannel second = site.add("News & <b>", 2);
        WebChannel third = site.add("news b", 3);
        WebChannel first = site.add("", 1)) {
      assertThat(site.text("/channels.m3u").lines())
          .containsExactly(
              "#EXTM3U",
              "#EXTINF:-1,Channel 1",
              site.url("/1/live.ts"),
              "#EXTINF:-1,News & <b>",
              site.url(second.path() + "live.ts"),
              "#EXTINF:-1,news b",
              site.url("/news-b/live.ts"));
      assertThat(site.text("/news-b")).isEqualTo(site.text("/")).contains("<base href=\"./\">");
      assertThat(site.text("/news-b/")).contains("<video", "<base href=\"../\">");

      first.stream().write(TestClip.bytes());
      assertThat(first.hasHlsPlayer()).isFalse();
      assertThat(site.text("/live.m3u8")).contains("\n1/from-");
      assertThat(first.hasHlsPlayer()).isTrue();
      assertThat(site.open("/live.ts").read()).isEqualTo(0x47);
    }
    assertThatThrownBy(() -> site.text("/")).hasMessageContaining("refused");
  }

  @Test
  void theOriginsThatAChannelAllowsHoldForItAloneAndGoWithIt() throws IOException {
    String origin = "Origin: https://allowed.example";
    WebChannel first =
        WebChannel.open(
            new Endpoint.Web(site.address, ""),
            new WebChannel.Label("a", 1),
            new AllowedOrigins(Set.of("https://allowed.example")));
    try (WebChannel second = site.add("b", 2)) {
      assertThat(answer("/live.m3u", origin)).contains("access-control-allow-origin");
      assertThat(answer("/b/live.m3u", origin)).doesNotContain("access-control");
      first.close();
      assertThat(answer("/live.m3u", origin)).doesNotContain("access-control");
    }
  }

  @Test
  void aPlaylistOfHlsAsksForTheStreamAndWhatIsForgottenIsNotOffered() throws IOException {
    try (WebChannel channel = site.add("a", 1)) {
      channel.stream().write(TestClip.bytes());
      assertThat(site.text("/channels.json")).contains("h264");
      assertThat(channel.pollWanted()).isFalse();
      site.text("/live.m3u8");
      assertThat(channel.pollWanted()).isTrue();

      channel.forgetStream();

      assertThat(site.text("/channels.json")).doesNotContain("h264");
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "Sport - Extra | Sport \u2013 Extra",
        "A - - B | A \u2013 \u2013 B",
        "News, late | News\u201A late",
        "'Tab\t-\tand\u2028line' | Tab \u2013 and line",
        "' - Wi-Fi -1' | \u2013 Wi-Fi -1"
      })
  void aNameIsListedSoThatPlayersShowAllOfIt(String name, String title) throws IOException {
    try (WebChannel channel = site.add(name, 1)) {
      assertThat(site.text("/channels.m3u")).contains("\n#EXTINF:-1," + title + "\n");
    }
  }

  @Test
  void anEarlierAddressStillServesAndNumbersOrderTheList() throws IOException {
    try (WebChannel first = site.add("Télé", 1);
        WebChannel ninth = site.add("中文台", 9)) {
      ninth.stream().write(TestClip.bytes());
      ninth.relist(new Listing(3, "", "", "", ""));

      assertThat(site.open("/9/live.ts").read()).isEqualTo(0x47);
      assertThat(site.text("/t-l/live.m3u")).contains(site.url(first.path() + "live.ts"));
      assertThat(site.text("/channels.m3u")).containsSubsequence("tvg-chno=\"3\",中文台", "Télé");
      assertThat(site.text("/channels.json")).contains("\"/t-l/\"", "\"number\":3");
    }
  }

  @ParameterizedTest
  @CsvSource({"中文台, 体育台, /9/", "Hotel / News, Annex / News, /news/"})
  void aChannelThatComesTakesNoAddressFromOneThatIsThere(String old, String added, String path)
      throws IOException {
    try (WebChannel first = site.add(old, 9)) {
      first.relabel(new WebChannel.Label(old, 10));
      try (WebChannel second = site.add(added, 9)) {
        assertThat(site.text(path + "live.m3u")).contains(site.url(first.path() + "live.ts"));
        assertThat(site.text("/channels.json")).containsOnlyOnce('"' + path + '"');
      }
    }
  }

  @Test
  void nothingElseOfTheJarIsServed() throws IOException {
    try (WebChannel channel = site.add("", 1)) {
      for (String path : List.of("/WebSite.class", "/../status/status.js", "/1/page.js", "/x.js")) {
        assertThatThrownBy(() -> site.text(path)).isInstanceOf(FileNotFoundException.class);
      }
    }
  }

  @Test
  void aHostHeaderThatIsNoHostStaysOutOfTheList() throws IOException {
    try (WebChannel channel = site.add("", 1);
        Socket client = new Socket(site.address.getAddress(), site.address.getPort())) {
      client
          .getOutputStream()
          .write("GET /channels.m3u HTTP/1.1\r\nHost: a/b c\r\n\r\n".getBytes(UTF_8));
      assertThat(client.getInputStream()).asString(UTF_8).endsWith(site.url("/1/live.ts\n"));
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "?root=https://tv.example/a%2520b/ | Accept: */* | https://tv.example/a%20b/",
        "?root=https://tv.example/%0Afile:/ | Accept: */* | http://here/",
        "?root=file:///etc/ | Accept: */* | http://here/",
        "? | X-Forwarded-Prefix: /tv;X-Forwarded-Proto: https | https://here/tv/",
        "? | X-Forwarded-Host: a b | http://here/"
      })
  void aChannelsPlaylistHasTheAddressThatTheClientKnows(String query, String headers, String root)
      throws IOException {
    try (WebChannel first = site.add("a", 1);
        WebChannel second = site.add("b", 2)) {
      assertThat(answer("/b/live.m3u" + query, headers))
          .endsWith("\r\n#EXTM3U\n#EXTINF:-1,b\n" + root + "b/live.ts\n");
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "User-Agent: curl/8 | true",
        "User-Agent: Mozilla/5.0 WindowsPowerShell/5.1 | true",
        "Sec-Fetch-Site: same-origin | true",
        "Sec-Fetch-Site: none | true",
        "Origin: http://here | true",
        "Referer: http://here/news/ | true",
        "Referer: http://proxy/tv/;X-Requested-With: mendcast | true",
        "Origin: https://allowed.example;Sec-Fetch-Site: cross-site | true",
        "Sec-Fetch-Site: cross-site | false",
        "Sec-Fetch-Site: same-site | false",
        "Origin: http://here:81 | false",
        "Origin: null | false",
        "Referer: http://here.example/ | false",
        "User-Agent: Mozilla/5.0;Accept-Language: en | false"
      })
  void pagesOfOtherOriginsCannotAskForAKeyFrame(String headers, boolean heeded) throws IOException {
    try (WebChannel channel =
        WebChannel.open(
            new Endpoint.Web(site.address, ""),
            new WebChannel.Label("", 1),
            new AllowedOrigins(Set.of("https://allowed.example")))) {
      assertThat(answer("/key-frame", headers)).startsWith("HTTP/1.1 " + (heeded ? 202 : 403));
      assertThat(channel.pollKeyFrameWanted()).isEqualTo(heeded);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"/live.ts", "/all.streams"})
  void aNewPlayerAsksASteeredEncoderForAKeyFrameOnlyIfNoneIsKept(String path) throws IOException {
    byte[] clip = TestClip.bytes();
    try (WebChannel channel = site.add("", 1)) {
      channel.follow(() -> new SenderState(SenderState.Presence.PRESENT, true, true));
      site.open(path).close();
      assertThat(channel.pollKeyFrameWanted()).isTrue();

      channel.stream().write(clip);
      while (!site.text("/channels.json").contains("h264")) {
        Thread.onSpinWait();
      }
      site.open(path).close();
      assertThat(channel.pollKeyFrameWanted()).isFalse();
    }
  }

  @Test
  @Slow
  void ffmpegDecodesTheHlsWithoutAFault() throws Exception {
    Needs.ffmpegDecoders("h264");
    try (WebChannel channel = site.add("", 1)) {
      channel.stream().write(TestClip.bytes());
      String command =
          "ffmpeg -v error -i " + site.url("/live.m3u8") + " -frames:v 60 -f framecrc -";
      ProcessBuilder ffmpeg = new ProcessBuilder(command.split(" ")).redirectErrorStream(true);
      ffmpeg.environment().remove("http_proxy");
      Process process = ffmpeg.start();
      try {
        assertThat(process.inputReader().lines().filter(line -> !line.startsWith("#")))
            .hasSize(60)
            .allMatch(line -> line.startsWith("0,"));
      } finally {
        process.destroyForcibly();
      }
    }
  }

  /** Returns the whole answer to a request, whose headers are separated by semicolons. */
  private String answer(String target, String headers) throws IOException {
    try (Socket client = new Socket(site.address.getAddress(), site.address.getPort())) {
      String request = "GET %s HTTP/1.1;Host: here;%s;;".formatted(target, headers);
      client.getOutputStream().write(request.replace(";", "\r\n").getBytes(UTF_8));
      return new String(client.getInputStream().readAllBytes(), UTF_8);
    }
  }
}
