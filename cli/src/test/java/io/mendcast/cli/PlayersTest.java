package io.mendcast.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.testkit.Needs;
import io.mendcast.testkit.Slow;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** ffmpeg and GStreamer each feed a live sender, and both decode every network output. */
@Timeout(value = 90, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
@Slow
class PlayersTest {
  private static final int FRAMES = 25;
  private static final int FRAME_BYTES = 160 * 120 * 3 / 2;

  private static final String FFMPEG = "ffmpeg -nostdin -v error ";
  private static final String FFMPEG_PLAYS =
      FFMPEG + "-analyzeduration 1M -i %s -frames:v " + FRAMES + " -f rawvideo ";

  private static final String GSTREAMER = "gst-launch-1.0 -q ";

  /** It plays until the test ends it: a decoder now and then ignores {@code identity eos-after}. */
  private static final String GSTREAMER_PLAYS = GSTREAMER + "%s ! decodebin ! filesink location=";

  @RegisterExtension final Mendcast mendcast = new Mendcast();
  @TempDir Path folder;
  private final List<String> outputs = new ArrayList<>();
  private final List<String> players = new ArrayList<>();

  @BeforeEach
  void needBothPlayers() {
    Needs.ffmpegDecoders("h264");
    Needs.gstreamer(
        "udpsrc",
        "rtpmp2tdepay",
        "souphttpsrc",
        "decodebin",
        "tsdemux",
        "h264parse",
        "avdec_h264",
        "filesink");
  }

  @Test
  void bothPlayWhatFfmpegFeedsAsPlainUdp() throws Exception {
    Needs.ffmpeg("libx264");
    assertBothPlayWhatIsFedBy(
        FFMPEG
            + "-re -f lavfi -i testsrc2=s=160x120:r=25:d=180 -c:v libx264 -preset veryfast -g 25"
            + " -f mpegts udp://127.0.0.1:%d?pkt_size=1316&localaddr=127.0.0.1");
  }

  @Test
  void bothPlayWhatGstreamerFeedsAsRtp() throws Exception {
    Needs.gstreamer("videotestsrc", "x264enc", "mpegtsmux", "rtpmp2tpay", "udpsink");
    assertBothPlayWhatIsFedBy(
        GSTREAMER
            + "videotestsrc is-live=true num-buffers=4500"
            + " ! video/x-raw,format=I420,width=160,height=120,framerate=25/1"
            + " ! x264enc tune=zerolatency bitrate=500 key-int-max=25 ! mpegtsmux alignment=7"
            + " ! rtpmp2tpay ! udpsink bind-address=127.0.0.1 host=127.0.0.1 port=%d");
  }

  private void assertBothPlayWhatIsFedBy(String feeder) throws Exception {
    for (String scheme : List.of("udp", "rtp")) {
      players.add(FFMPEG_PLAYS.formatted(url(scheme, output(scheme)) + "?localaddr=127.0.0.1"));
    }
    String udp = "udpsrc address=127.0.0.1 port=";
    players.add(GSTREAMER_PLAYS.formatted(udp + output("udp")));
    players.add(
        GSTREAMER_PLAYS.formatted(
            udp
                + output("rtp")
                + " caps=application/x-rtp,media=video,clock-rate=90000,encoding-name=MP2T"
                + " ! rtpmp2tdepay"));
    String http = url("http", output("http"));
    players.add(GSTREAMER_PLAYS.formatted("souphttpsrc location=" + http));
    players.add(FFMPEG_PLAYS.formatted(http));

    int input = Mendcast.freePort();
    mendcast.ready("send", "--input=" + url("udp", input));
    Process feeding = start(feeder.formatted(input), "feeder");
    Path file = folder.resolve("joined-late.ts");
    outputs.add("--output=" + file);
    outputs.add(0, "receive");
    mendcast.ready(outputs.toArray(String[]::new));
    while (Files.size(file) == 0) {
      assertThat(feeding.isAlive()).as(Files.readString(log("feeder"))).isTrue();
      Thread.sleep(20);
    }
    players.add(FFMPEG_PLAYS.formatted(file.getFileName()));

    List<Process> playing = new ArrayList<>();
    for (int i = 0; i < players.size() - 1; i++) {
      playing.add(start(players.get(i) + i + ".yuv", i));
    }
    for (int i = 0; i < playing.size(); i++) {
      assertPlayed(playing.get(i), i);
    }
    int last = players.size() - 1;
    assertPlayed(start(players.get(last) + last + ".yuv", last), last);
    // These two had a clean start. Over UDP, a player comes in wherever the stream happens to be.
    assertThat(log(last - 1)).as("ffmpeg over HTTP").isEmptyFile();
    assertThat(log(last)).as("ffmpeg on the file").isEmptyFile();
  }

  private void assertPlayed(Process player, int number) throws Exception {
    File frames = folder.resolve(number + ".yuv").toFile();
    while (player.isAlive() && frames.length() / FRAME_BYTES < FRAMES) {
      Thread.sleep(20);
    }
    String context = players.get(number) + "\n" + Files.readString(log(number));
    assertThat(frames.length() / FRAME_BYTES).as(context).isGreaterThanOrEqualTo(FRAMES);
    if (players.get(number).startsWith(FFMPEG)) {
      assertThat(player.waitFor()).as(context).isZero();
    } else {
      assertThat(player.isAlive()).as(context).isTrue();
    }
  }

  private int output(String scheme) {
    int port = Mendcast.freePort();
    outputs.add("--output=" + url(scheme, port));
    return port;
  }

  private static String url(String scheme, int port) {
    return scheme + "://127.0.0.1:" + port;
  }

  private Process start(String command, Object name) throws IOException {
    ProcessBuilder builder = new ProcessBuilder(command.split(" "));
    builder.environment().keySet().removeIf(v -> v.toLowerCase(Locale.ROOT).endsWith("_proxy"));
    return mendcast.start(builder.directory(folder.toFile()).redirectError(log(name).toFile()));
  }

  private Path log(Object name) {
    return folder.resolve(name + ".log");
  }
}
