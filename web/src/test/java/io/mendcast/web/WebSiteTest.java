package io.mendcast.web;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.mendcast.testkit.Needs;
import io.mendcast.testkit.Slow;
import io.mendcast.testkit.TestClip;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.net.Socket;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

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
              site.url("/news-b/live.ts"),
              "#EXTINF:-1,news b",
              site.url("/news-b-3/live.ts"));
      assertThat(site.text("/news-b/")).isEqualTo(site.text("/")).contains("<video");

      first.stream().write(TestClip.bytes());
      assertThat(site.text("/live.m3u8")).contains("\n1/from-");
      assertThat(site.open("/live.ts").read()).isEqualTo(0x47);
    }
    assertThatThrownBy(() -> site.text("/")).hasMessageContaining("refused");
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
}
