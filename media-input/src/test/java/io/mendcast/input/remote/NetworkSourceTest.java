package io.mendcast.input.remote;

import static io.mendcast.input.ffmpeg.Clips.PICTURE;
import static io.mendcast.input.ffmpeg.Clips.SOUND;
import static io.mendcast.input.remote.Sources.readAll;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import com.google.common.net.InetAddresses;
import io.mendcast.input.ffmpeg.Clips;
import io.mendcast.input.ffmpeg.Clips.Played;
import io.mendcast.input.ffmpeg.FfmpegVersion;
import io.mendcast.testkit.EveryFfmpeg;
import io.mendcast.testkit.Needs;
import io.mendcast.testkit.Slow;
import io.mendcast.text.Failure;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Future;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Real ffmpeg against a camera and a web server on the loopback interface. */
@Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
@Slow
@EveryFfmpeg
class NetworkSourceTest {
  @TempDir Path folder;
  @RegisterExtension final Sources sources = new Sources();

  @BeforeEach
  void needsFfmpeg() {
    Needs.ffmpeg("libx264");
  }

  @Test
  void aMuteTrackDoesNotHoldThePictureAndJoinsWhenItComes() throws Exception {
    FakeCamera camera = sources.camera(folder, Gate.basic("pw"), null);
    Future<InputStream> opening = sources.meanwhile(sources.of(camera.url("pw"))::open);
    camera.awaitViewer();
    // Version 4.4 cannot be told to wait less than 5 s for it.
    camera.send(FfmpegVersion.installed().isAtLeast(5, 0) ? 60 : 160, false);
    InputStream in = opening.get();
    ByteArrayOutputStream sent = new ByteArrayOutputStream();
    sent.write(in.readNBytes(188));

    camera.send(250, true);
    camera.hangUp();
    in.transferTo(sent);
    Path file = Files.write(folder.resolve("sent.ts"), sent.toByteArray());
    String packets =
        Clips.run(folder, "ffprobe -v quiet -show_entries packet=codec_type -of csv " + file);
    assertThat(packets.lines().filter(line -> line.contains("video")).count()).isGreaterThan(300);
    assertThat(packets).contains("audio");
  }

  @ParameterizedTest
  @ValueSource(strings = {"rtsp", "http", "rtmp"})
  void aServerThatIsAwayIsWorthAnotherTry(String scheme) {
    assertThatThrownBy(sources.of(scheme + "://127.0.0.1:1/a/b?token=hunter2")::open)
        .isInstanceOf(IOException.class)
        .hasMessageContaining("Connection refused")
        .hasMessageNotContaining("hunter2");
  }

  @Test
  void mpegTsOverHttpPassesAsItIs() throws IOException {
    String programs = "-map 0 -map 1 -program st=0 -program st=1";
    Path file = Clips.make(folder, "in.ts", PICTURE + SOUND + programs);
    NetworkSource source = sources.of(serve(true) + "in.ts");
    assertThat(readAll(source)).isEqualTo(Files.readAllBytes(file));
    assertThat(source.isRecording()).isTrue();
  }

  @ParameterizedTest
  @CsvSource({
    "in.mkv, -c:a flac, in.mkv, true",
    "in.mp4, -qp 0 -s 640x480 -preset ultrafast, in.mp4, true",
    "in.flv, -c:a aac, in.flv, false",
    "in.m3u8, -map 0 -map 1 -master_pl_name all.m3u8, all.m3u8, true",
    "in%v.m3u8, '-map 0 -map 0 -map 1 -master_pl_name all.m3u8"
        + " -var_stream_map \"v:0,agroup:a v:1,agroup:a a:0,agroup:a\"', all.m3u8, true",
    "in.m3u8, -hls_segment_type fmp4, in.m3u8, true"
  })
  void otherFormatsOverHttpAreRepacked(String name, String options, String path, boolean stored)
      throws IOException {
    Clips.make(folder, name, PICTURE + SOUND + "-c:v libx264 " + options);
    NetworkSource source = sources.of(serve(stored) + path);
    Played played = Clips.play(folder, readAll(source));
    assertThat(played.frames()).hasSize(50);
    assertThat(played.times()).isSorted().doesNotHaveDuplicates();
    assertThat(played.soundSeconds()).isCloseTo(2, within(0.1));
    assertThat(source.isRecording()).isEqualTo(stored);
  }

  @Test
  void coverArtOnAServerIsNoVideo() throws IOException {
    Clips.make(folder, "'a b.mp3'", SOUND + "-f lavfi -i color=s=16x16:d=0.04 -map 0 -map 1");
    byte[] ts = readAll(sources.of(serve(true) + "a b.mp3"));
    assertThat(Clips.play(folder, ts).soundSeconds()).isCloseTo(2, within(0.1));
  }

  @Test
  void timeRunsOnAcrossADiscontinuityInAPlaylist() throws IOException {
    Clips.make(folder, "in.ts", PICTURE + SOUND + "-c:v libx264");
    String twice = "#EXTINF:2,\nin.ts\n#EXT-X-DISCONTINUITY\n#EXTINF:2,\nin.ts\n";
    Files.writeString(
        folder.resolve("in.m3u8"),
        "#EXTM3U\n#EXT-X-TARGETDURATION:2\n" + twice + "#EXT-X-ENDLIST\n");
    List<Double> times = Clips.play(folder, readAll(sources.of(serve(true) + "in.m3u8"))).times();
    assertThat(times).hasSize(100).isSorted().doesNotHaveDuplicates();
    assertThat(times.get(99) - times.get(0)).isCloseTo(4, within(0.2));
  }

  @Test
  void aPlaylistFromAServerCannotNameAFileOfThisHost() throws IOException {
    Path file = Clips.make(folder, "in.ts", PICTURE);
    Files.writeString(
        folder.resolve("in.m3u8"),
        "#EXTM3U\n#EXT-X-TARGETDURATION:2\n#EXTINF:2,\nfile://" + file + "\n#EXT-X-ENDLIST\n");
    assertThatThrownBy(sources.of(serve(true) + "in.m3u8")::open)
        .hasMessageContaining("leads to something other than HTTP");
  }

  @Test
  void whatWaitingCannotMendIsBadUsage() throws IOException {
    String withoutSrt = Clips.standIn(folder, "printf 'Input:\\n  tcp\\nOutput:\\n  srt\\n'; exit");
    assertThatThrownBy(source(withoutSrt, "srt://127.0.0.1:1")::open)
        .isInstanceOf(Failure.class)
        .hasMessageContaining("needs the protocol srt");
    assertThatThrownBy(source(folder + "/none", "srt://127.0.0.1:1")::open)
        .isInstanceOf(Failure.class)
        .hasMessageContaining("install it");
    Clips.make(folder, "in.flv", PICTURE);
    assertThatThrownBy(sources.of(serve(false) + "in.flv")::open)
        .isInstanceOf(Failure.class)
        .hasMessageContaining("has flv1 video");
  }

  @Test
  void segmentsNeedNoExtensionAndMayBeEncrypted() throws IOException {
    Files.writeString(folder.resolve("key"), "0123456789abcdef");
    Files.writeString(folder.resolve("keys"), "key\nkey\n");
    String options = "-g 25 -hls_time 1 -hls_key_info_file keys -hls_segment_filename part%d";
    Clips.make(folder, "in.m3u8", PICTURE + SOUND + "-c:v libx264 " + options);
    byte[] ts = readAll(sources.of(serve(true) + "in.m3u8"));
    assertThat(Clips.play(folder, ts).frames()).hasSize(50);
  }

  @Test
  void aRecordingThatBreaksOffIsNotTakenForWhole() throws IOException {
    Clips.make(
        folder, "in.flv", "-f lavfi -i testsrc2=s=64x48:d=20 -c:v libx264 -preset ultrafast");
    FakeSite site = sources.site(folder, null);
    site.breakOff();
    assertThatThrownBy(() -> readAll(sources.of(site.url("") + "in.flv")))
        .isInstanceOf(IOException.class)
        .hasMessageContaining("broke off");
  }

  @Test
  void anOldRadioServerIsRead() throws IOException {
    byte[] sound = Files.readAllBytes(Clips.make(folder, "in.mp3", SOUND));
    ServerSocket server =
        sources.closedLater(new ServerSocket(0, 5, InetAddresses.forString("127.0.0.1")));
    sources.serve(
        () -> {
          while (true) {
            Socket listener = sources.closedLater(server.accept());
            Message.read(new DataInputStream(listener.getInputStream()));
            new Message("ICY 200 OK", List.of(), new String(sound, ISO_8859_1))
                .writeTo(listener.getOutputStream());
            listener.shutdownOutput();
          }
        });
    byte[] ts = readAll(sources.of("http://127.0.0.1:" + server.getLocalPort() + "/"));
    assertThat(Clips.play(folder, ts).soundSeconds()).isCloseTo(2, within(0.1));
  }

  /** TCP takes the way of SRT and RIST, which not every build has. */
  @ParameterizedTest
  @ValueSource(strings = {"", "?key=hunter2'[a],b;c:d\\"})
  void mpegTsByOtherProtocolsPassesAsItIsAndNoArgumentHoldsItsSecret(String options)
      throws IOException {
    String programs = "-map 0 -map 1 -program st=0 -program st=1";
    byte[] ts = Files.readAllBytes(Clips.make(folder, "in.ts", PICTURE + SOUND + programs));
    ServerSocket server =
        sources.closedLater(new ServerSocket(0, 5, InetAddresses.forString("127.0.0.1")));
    sources.serve(
        () -> {
          try (Socket reader = server.accept()) {
            reader.getOutputStream().write(ts);
            return reader;
          }
        });
    String recorder = Clips.standIn(folder, "echo \"$@\" >>arguments");
    String url = "tcp://127.0.0.1:" + server.getLocalPort() + options;

    assertThat(readAll(source(recorder, url))).isEqualTo(ts);
    assertThat(folder.resolve("arguments")).content().doesNotContain("hunter2");
  }

  private NetworkSource source(String program, String url) {
    return sources.of(program, url, RemoteSettings.NONE);
  }

  /** Serves the folder, with the lengths of its files or like a live stream. */
  private String serve(boolean withLength) throws IOException {
    FakeSite site = sources.site(folder, null);
    site.stateLengths(withLength);
    return site.url("");
  }
}
