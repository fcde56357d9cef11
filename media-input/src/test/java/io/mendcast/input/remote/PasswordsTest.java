package io.mendcast.input.remote;

import static io.mendcast.input.ffmpeg.Clips.PICTURE;
import static io.mendcast.input.ffmpeg.Clips.SOUND;
import static io.mendcast.input.remote.Sources.readAll;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.mendcast.input.ffmpeg.Clips;
import io.mendcast.input.ffmpeg.Clips.Played;
import io.mendcast.testkit.EveryFfmpeg;
import io.mendcast.testkit.Needs;
import io.mendcast.testkit.Slow;
import io.mendcast.text.Failure;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Who gets a password, in what form, and what follows when it is refused. */
@Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
@Slow
@EveryFfmpeg
class PasswordsTest {
  private static final RemoteSettings STOP = new RemoteSettings(null, true);

  private static SelfSigned tls;

  @RegisterExtension final Sources sources = new Sources();
  @TempDir Path folder;

  @BeforeAll
  static void makeACertificate(@TempDir Path keys) throws Exception {
    Needs.ffmpeg("libx264");
    tls = SelfSigned.make(keys);
  }

  @ParameterizedTest
  @ValueSource(strings = {"hunter2@:/?#% '\"\\é+", "hunter2%41"})
  void aCameraGetsItsPasswordWhichNoArgumentHolds(String password) throws Exception {
    FakeCamera camera = sources.camera(folder, Gate.basic(password), null);
    sources.playOnce(camera);
    String recorder = Clips.standIn(folder, "echo \"$@\" >>arguments");

    Played played =
        Clips.play(
            folder, readAll(sources.of(recorder, camera.url(password), RemoteSettings.NONE)));

    assertThat(played.frames()).hasSizeGreaterThan(72);
    assertThat(played.soundSeconds()).isCloseTo(3, within(0.3));
    assertThat(folder.resolve("arguments"))
        .content()
        .contains("concat")
        .doesNotContain("hunter2", "://");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aSelfSignedCameraPlaysUncheckedOrWithItsCertificate(boolean verified) throws Exception {
    Gate gate = Gate.digest("pw", ", qop=auth");
    FakeCamera camera = sources.camera(folder, gate, tls);
    sources.playOnce(camera);

    byte[] ts = readAll(verified ? verifying(camera.url("pw")) : sources.of(camera.url("pw")));

    assertThat(Clips.play(folder, ts).frames()).hasSizeGreaterThan(72);
    assertThat(gate.shown()).isNotEmpty().allMatch(header -> header.startsWith("Digest"));
    assertThat(camera.requests())
        .allMatch(line -> line.contains(camera.url("").replace("admin:@", "")));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void soDoesAPlaylistOnASelfSignedServer(boolean verified) throws IOException {
    Clips.make(folder, "in.m3u8", PICTURE + SOUND + "-c:v libx264 -g 25 -hls_time 1");
    FakeSite site = sources.site(folder, tls);
    site.guardWith(Gate.digest("pw", ""));
    String url = site.url("admin:pw@") + "go?in.m3u8";
    NetworkSource source = verified ? verifying(url) : sources.of(url);

    assertThat(Clips.play(folder, readAll(source)).frames()).hasSize(50);
    assertThat(source.isRecording()).isTrue();
  }

  @Test
  void anUnknownCertificateOrOneForAnotherHostGetsNoRequest() throws IOException {
    FakeCamera camera = sources.camera(folder, Gate.basic("pw"), tls);
    sources.playOnce(camera);
    FakeSite site = sources.site(folder, tls);
    RemoteSettings system = new RemoteSettings(RemoteSettings.SYSTEM, false);

    for (String url : new String[] {camera.url("pw"), site.url("admin:pw@")}) {
      assertFailsVerification(sources.of("ffmpeg", url, system));
      assertFailsVerification(verifying(url.replace("127.0.0.1", "localhost")));
    }

    assertThat(camera.requests()).isEmpty();
    assertThat(site.requests()).isEmpty();
  }

  @Test
  void segmentsAndRedirectsAreVerifiedToo() throws IOException {
    FakeSite site = sources.site(folder, tls);
    FakeSite other = sources.site(folder, tls);
    FakeSite plain = sources.site(folder, null);
    String misnamed = other.url("").replace("127.0.0.1", "localhost") + "in.ts";

    assertFailsVerification(verifying(site.url("") + "go?" + misnamed));
    assertFailsVerification(verifying(site.url("") + playlistOf(misnamed)));
    assertThatThrownBy(verifying(site.url("") + playlistOf(plain.url("") + "in.ts"))::open)
        .hasMessageContaining("which --input-verify cannot verify");

    assertThat(other.requests()).isEmpty();
    assertThat(plain.requests()).isEmpty();
  }

  @Test
  void aCamerasRedirectIsFollowedButNotAwayFromVerification() throws IOException {
    FakeCamera first = sources.camera(folder, Gate.basic("pw"), tls);
    FakeCamera second = sources.camera(folder, Gate.basic("other"), null);
    first.redirectTo(second.url("other"));
    sources.playOnce(first);
    sources.playOnce(second);

    assertThatThrownBy(verifying(first.url("pw"))::open).hasMessageContaining("cannot verify");
    assertThat(second.requests()).isEmpty();
    assertThat(readAll(sources.of(first.url("pw")))).isNotEmpty();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aWrongPasswordIsNotTriedAgain(boolean stopIfRefused) throws IOException {
    Gate gate = Gate.digest("right", "");
    FakeCamera camera = sources.camera(folder, gate, null);
    sources.playOnce(camera);
    RemoteSettings settings = new RemoteSettings(null, stopIfRefused);

    assertThatThrownBy(sources.of("ffmpeg", camera.url("wrong"), settings)::open)
        .isInstanceOfSatisfying(
            Failure.class, failure -> assertThat(failure.isUsage()).isEqualTo(stopIfRefused))
        .matches(thrown -> PasswordRefused.forbidsRestart(thrown) == stopIfRefused)
        .hasMessageContaining("401")
        .hasMessageNotContaining("wrong");
    assertThat(gate.shown()).hasSize(1);
  }

  @Test
  void aPasswordThatWasChangedStopsTheSenderAtTheThirdRefusal() throws IOException {
    Clips.make(folder, "in.ts", PICTURE);
    FakeSite site = sources.site(folder, null);
    site.guardWith(Gate.basic("old"));
    NetworkSource source = sources.of("ffmpeg", site.url("admin:old@") + "in.ts", STOP);
    readAll(source);

    site.guardWith(Gate.basic("new"));

    assertThatThrownBy(source::open).isInstanceOf(IOException.class);
    assertThatThrownBy(source::open).isInstanceOf(IOException.class);
    assertThatThrownBy(source::open).matches(PasswordRefused::forbidsRestart);
  }

  @Test
  void aFileWithoutACertificateIsRefused() throws IOException {
    Path file = Files.writeString(folder.resolve("a.pem"), "");
    assertThatThrownBy(new RemoteSettings(file, false)::check)
        .hasMessageContaining("no certificate can be read");
  }

  private NetworkSource verifying(String url) {
    return sources.of("ffmpeg", url, new RemoteSettings(tls.certificate(), false));
  }

  private String playlistOf(String segment) throws IOException {
    String text = "#EXTM3U\n#EXT-X-TARGETDURATION:2\n#EXTINF:2,\n" + segment + "\n#EXT-X-ENDLIST\n";
    return Files.writeString(folder.resolve("in.m3u8"), text).getFileName().toString();
  }

  private static void assertFailsVerification(NetworkSource source) {
    assertThatThrownBy(source::open)
        .isInstanceOf(Failure.class)
        .hasMessageContaining("fails --input-verify");
  }
}
