package io.mendcast.input.ffmpeg;

import static io.mendcast.input.ffmpeg.Clips.PICTURE;
import static io.mendcast.input.ffmpeg.Clips.SOUND;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import com.sun.net.httpserver.HttpServer;
import io.mendcast.input.ffmpeg.Clips.Played;
import io.mendcast.testkit.EveryFfmpeg;
import io.mendcast.testkit.Needs;
import io.mendcast.testkit.Slow;
import io.mendcast.text.Failure;
import io.mendcast.text.Secrets;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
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
  private final ExecutorService threads = Executors.newCachedThreadPool();
  private final List<AutoCloseable> opened = new ArrayList<>();

  @BeforeEach
  void needsFfmpeg() {
    Needs.ffmpeg("libx264");
  }

  @AfterEach
  void closeAll() throws Exception {
    for (AutoCloseable each : opened) {
      each.close();
    }
    threads.shutdownNow();
  }

  @ParameterizedTest
  @ValueSource(strings = {"hunter2@:/?#% '\"\\é+", "hunter2%41"})
  void aCameraGetsItsPasswordWhichNoArgumentHolds(String password) throws Exception {
    FakeCamera camera = camera(password);
    String recorder = Clips.standIn(folder, "echo \"$@\" >>arguments");
    Future<byte[]> sent = threads.submit(() -> readAll(source(recorder, camera.url(password))));
    camera.awaitViewer();
    camera.send(75, true);
    camera.hangUp();

    Played played = Clips.play(folder, sent.get());
    assertThat(played.frames()).hasSizeGreaterThan(72);
    assertThat(played.soundSeconds()).isCloseTo(3, within(0.3));
    assertThat(folder.resolve("arguments")).content().contains("concat").doesNotContain("hunter2");
  }

  @Test
  void aMuteTrackDoesNotHoldThePictureAndJoinsWhenItComes() throws Exception {
    FakeCamera camera = camera("pw");
    Future<InputStream> opening = threads.submit(source("ffmpeg", camera.url("pw"))::open);
    camera.awaitViewer();
    camera.send(60, false);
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

  @Test
  void aWrongPasswordIsNotTriedAgain() throws IOException {
    FakeCamera camera = camera("right");
    threads.submit(
        () -> {
          camera.awaitViewer();
          return null;
        });
    assertThatThrownBy(source("ffmpeg", camera.url("wrong"))::open)
        .isInstanceOf(Failure.class)
        .hasMessageContaining("401")
        .hasMessageNotContaining("wrong");
  }

  @ParameterizedTest
  @ValueSource(strings = {"rtsp", "http", "rtmp"})
  void aServerThatIsAwayIsWorthAnotherTry(String scheme) {
    assertThatThrownBy(source("ffmpeg", scheme + "://127.0.0.1:1/a/b?token=hunter2")::open)
        .isInstanceOf(IOException.class)
        .hasMessageContaining("Connection refused")
        .hasMessageNotContaining("hunter2");
  }

  @Test
  void mpegTsOverHttpPassesAsItIs() throws IOException {
    String programs = "-map 0 -map 1 -program st=0 -program st=1";
    Path file = Clips.make(folder, "in.ts", PICTURE + SOUND + programs);
    NetworkSource source = source("ffmpeg", serve(true) + "in.ts");
    assertThat(readAll(source)).isEqualTo(Files.readAllBytes(file));
    assertThat(source.isRecording()).isTrue();
  }

  @ParameterizedTest
  @CsvSource({
    "in.mkv, -c:a flac, in.mkv, true",
    "in.flv, -c:a aac, in.flv, false",
    "in.m3u8, -map 0 -map 1 -master_pl_name all.m3u8, all.m3u8, true",
    "in%v.m3u8, '-map 0 -map 0 -map 1 -master_pl_name all.m3u8"
        + " -var_stream_map \"v:0,agroup:a v:1,agroup:a a:0,agroup:a\"', all.m3u8, true",
    "in.m3u8, -hls_segment_type fmp4, in.m3u8, true"
  })
  void otherFormatsOverHttpAreRepacked(String name, String options, String path, boolean stored)
      throws IOException {
    Clips.make(folder, name, PICTURE + SOUND + "-c:v libx264 " + options);
    NetworkSource source = source("ffmpeg", serve(stored) + path);
    Played played = Clips.play(folder, readAll(source));
    assertThat(played.frames()).hasSize(50);
    assertThat(played.times()).isSorted().doesNotHaveDuplicates();
    assertThat(played.soundSeconds()).isCloseTo(2, within(0.1));
    assertThat(source.isRecording()).isEqualTo(stored);
  }

  @Test
  void coverArtOnAServerIsNoVideo() throws IOException {
    Clips.make(folder, "'a b.mp3'", SOUND + "-f lavfi -i color=s=16x16:d=0.04 -map 0 -map 1");
    byte[] ts = readAll(source("ffmpeg", serve(true) + "a b.mp3"));
    assertThat(Clips.play(folder, ts).soundSeconds()).isCloseTo(2, within(0.1));
  }

  @Test
  void timeRunsOnAcrossADiscontinuityInAPlaylist() throws IOException {
    Clips.make(folder, "in.ts", PICTURE + SOUND + "-c:v libx264");
    String twice = "#EXTINF:2,\nin.ts\n#EXT-X-DISCONTINUITY\n#EXTINF:2,\nin.ts\n";
    Files.writeString(
        folder.resolve("in.m3u8"),
        "#EXTM3U\n#EXT-X-TARGETDURATION:2\n" + twice + "#EXT-X-ENDLIST\n");
    List<Double> times =
        Clips.play(folder, readAll(source("ffmpeg", serve(true) + "in.m3u8"))).times();
    assertThat(times).hasSize(100).isSorted().doesNotHaveDuplicates();
    assertThat(times.get(99) - times.get(0)).isCloseTo(4, within(0.2));
  }

  @Test
  void aPlaylistFromAServerCannotNameAFileOfThisHost() throws IOException {
    Path file = Clips.make(folder, "in.ts", PICTURE);
    Files.writeString(
        folder.resolve("in.m3u8"),
        "#EXTM3U\n#EXT-X-TARGETDURATION:2\n#EXTINF:2,\nfile://" + file + "\n#EXT-X-ENDLIST\n");
    assertThatThrownBy(source("ffmpeg", serve(true) + "in.m3u8")::open)
        .hasMessageContaining("Failed to open segment");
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
    assertThatThrownBy(source("ffmpeg", serve(false) + "in.flv")::open)
        .isInstanceOf(Failure.class)
        .hasMessageContaining("has flv1 video");
  }

  /** The stand-in has the number of version 4.4, and fails on what that version lacks. */
  @Test
  void ffmpeg44IsAskedForNothingThatItLacks() throws Exception {
    String old =
        Clips.standIn(
            folder,
            """
            echo '[info] ffmpeg version 4.4.2-0ubuntu0.22.04.1' >&2
            case "$*" in *-timeout* | *NOPTS* | *'\\,'*) exit 1 ;; esac
            case "$*" in *'-f concat'*)
              cat >list; ! grep -q ^option list || exit 1
              printf 'option rtsp_flags prefer_tcp\\n' >>list; exec <list ;;
            esac
            """);
    FakeCamera camera = camera("pw");
    Future<byte[]> sent = threads.submit(() -> readAll(source(old, camera.url("pw"))));
    camera.awaitViewer();
    camera.send(75, true);
    camera.hangUp();
    assertThat(Clips.play(folder, sent.get()).frames()).hasSizeGreaterThan(72);
  }

  private NetworkSource source(String program, String url) {
    NetworkSource source =
        new NetworkSource(program, Secrets.hideUrl(url), SourceUrl.readings(url), "");
    synchronized (opened) {
      opened.add(source);
    }
    return source;
  }

  private FakeCamera camera(String password) throws IOException {
    Path frame = Clips.make(folder, "frame.h264", PICTURE + "-frames:v 1 -bf 0 -qp 45");
    FakeCamera camera = new FakeCamera(Files.readAllBytes(frame), password);
    opened.add(camera);
    return camera;
  }

  /** Serves the folder, with the lengths of its files or like a live stream. */
  private String serve(boolean withLength) throws IOException {
    HttpServer server =
        HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    server.setExecutor(threads);
    server.createContext(
        "/",
        exchange -> {
          try (exchange) {
            byte[] body = Files.readAllBytes(Path.of(folder + exchange.getRequestURI().getPath()));
            exchange.sendResponseHeaders(200, withLength ? body.length : 0);
            exchange.getResponseBody().write(body);
          }
        });
    server.start();
    opened.add(() -> server.stop(0));
    return "http://127.0.0.1:" + server.getAddress().getPort() + "/";
  }

  private static byte[] readAll(NetworkSource source) throws IOException {
    try (InputStream in = source.open()) {
      return in.readAllBytes();
    }
  }
}
