package io.mendcast.input.remote;

import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.text.Secrets;
import java.io.IOException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SourceUrlTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "RTSP://u:p@ss@cam/s | rtsp://u:p%40ss@cam/s",
        "rtsp://u:a/b?c#d@cam/s | rtsp://u:a%2Fb%3Fc%23d@cam/s",
        "rtsp://u:a?b=c@10.0.0.9/s | rtsp://u:a%3Fb=c@10.0.0.9/s",
        "rtsp://u:p@ss/word@10.0.0.9/s | rtsp://u:p%40ss%2Fword@10.0.0.9/s",
        "rtsp://u:p@ss:1/?#% x@cam:554/s | rtsp://u:p%40ss:1%2F%3F%23%25%20x@cam:554/s",
        "rtsp://u:p@ss#1@cam/s | rtsp://u:p%40ss%231@cam/s",
        "rtsp://admin:123#4@[::1]:554/s | rtsp://admin:123%234@[::1]:554/s",
        "rtsp://admin:#1@cam/s | rtsp://admin:%231@cam/s",
        "rtsp://admin:/x@cam/s | rtsp://admin:%2Fx@cam/s",
        "rtsp://u:100% 'é\"@cam/s | rtsp://u:100%25%20%27é%22@cam/s",
        "rtmp://u:a%40b@host/app/key | rtmp://u:a@b@host/app/key"
      })
  void aPasswordMayHoldAnyCharacter(String pasted, String forFfmpeg) {
    assertThat(SourceUrl.readings(pasted).get(0).text()).isEqualTo(forFfmpeg);
    assertThat(Secrets.hideUrl(pasted)).containsPattern("://\\w+:\\*\\*\\*@[^@]+$");
    assertThat(Secrets.hide("input = " + pasted)).containsPattern("://\\w+:\\*\\*\\*@[^@]+$");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "rtsp://u:p%40ss@cam/s",
        "rtsp://10.0.0.9:554/a@b",
        "rtsp://cam:554/a@b",
        "rtsp://cam/a@b.org",
        "rtsp://u:pw@cam/a@b",
        "rtsp://u:pw@cam/s?mail=a@b.org",
        "rist://@10.0.0.9:5000",
        "srt://host:9000?streamid=#!::u=a@b.org"
      })
  void aStandardUrlIsLeftAsItIs(String url) {
    assertThat(SourceUrl.readings(url).get(0).text()).isEqualTo(url);
  }

  @Test
  void whatLooksEncodedIsAlsoTriedAsItStands() {
    assertThat(SourceUrl.readings("rtsp://u:50%41@cam/"))
        .extracting(SourceUrl::login)
        .containsExactly("u:50%41", "u:50%2541");
  }

  @Test
  void aLoginFollowsARedirectOnlyToTheSameServer() throws IOException {
    SourceUrl url = SourceUrl.readings("http://u:pw@one/a").get(0);
    assertThat(url.leadingTo("http://one/b").userAndPassword()).containsExactly("u", "pw");
    assertThat(url.leadingTo("http://two/b").userAndPassword()).isEmpty();
    assertThat(url.leadingTo("http://one:8080/tv@1.ts").text())
        .isEqualTo("http://one:8080/tv@1.ts");
    assertThat(url.leadingTo("http://one:8080/tv@1.ts").userAndPassword()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "srt://host:9000?mode=caller&passphrase=hunter2",
        "rist://host:9000?secret=hunter2",
        "rtmp://host/live/hunter2",
        "https://host/a.m3u8?sig=hunter2&b=1",
        "http://host/live/me/hunter2/17.ts",
        "rtsp://cam/user=admin&password=hunter2&channel=1",
        "rtsp://me:hunter2@cam/"
      })
  void noKindOfSecretIsShown(String url) {
    assertThat(Secrets.hideUrl(url)).doesNotContain("hunter2");
    assertThat(Secrets.hide("input = \"" + url + "\"")).doesNotContain("hunter2").endsWith("\"");
    assertThat(SourceUrl.readings(url).get(0).hideIn("no such stream: hunter2"))
        .isEqualTo("no such stream: ***");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "srt://host:9000?mode=listener&latency=200",
        "http://host:4022/udp/239.1.1.9:1234",
        "http://host/hls/news/1.m3u8",
        "rtsp://cam/Streaming/Channels/101",
        "udp://[fd00::1]@[ff35::1]:5000"
      })
  void aUrlWithoutSecretsIsShownWhole(String url) {
    assertThat(Secrets.hide(url)).isEqualTo(url);
  }
}
