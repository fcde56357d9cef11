package io.mendcast.runtime.recording;

import static io.mendcast.codec.ts.TsFramer.PACKET_BYTES;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.mendcast.input.ffmpeg.FfmpegVersion;
import io.mendcast.testkit.Browser;
import io.mendcast.testkit.EveryFfmpeg;
import io.mendcast.testkit.Needs;
import io.mendcast.testkit.Slow;
import io.mendcast.testkit.TestClip;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Slow
@EveryFfmpeg
@Timeout(180)
@SuppressWarnings("NullAway.Init") // JUnit fills in the folder.
class RecorderTest {
  private static final String H264 = "-c:v libx264 -preset ultrafast -g 9999 -sc_threshold 0";

  @TempDir private Path folder;
  private Path file;

  @BeforeEach
  void nameTheFile() {
    Needs.ffmpeg("libx264", "aac");
    Needs.program("ffprobe");
    file = folder.resolve("talk.mp4");
  }

  @Test
  void joinsStreamsOfAnySizeAndSoundEndToEndAndInStep() throws Exception {
    Needs.ffmpeg("libopus");
    Needs.program("chromium");
    try (Recorder recorder = Recorder.start(file)) {
      write(recorder, clip("160x90:r=15", 3, H264 + " -an"));
      recorder.restart();
      write(recorder, clip("320x180:r=25", 3, H264 + " -bf 2 -c:a libopus -output_ts_offset 5000"));
      // The source changes within one run of the sender.
      write(recorder, clip("240x240:r=30", 3, H264 + " -c:a aac -ar 44100"));
    }

    assertThat(folder.toFile().list()).filteredOn(name -> !name.endsWith(".ts")).hasSize(1);
    assertThat(Files.readString(file, ISO_8859_1)).doesNotContain("moof");
    assertThat(seconds(file)).isCloseTo(9, within(0.5));
    assertThat(frameTimes(file)).hasSize(3 * (15 + 25 + 30)).isSorted();
    String log = run("ffmpeg -xerror -i %s -vn -af silencedetect=d=0.3 -f null -".formatted(file));
    List<Double> beeps = numbers("silence_end: ([\\d.]+)", log);
    List<Double> flashes = flashes();
    assertThat(flashes).hasSize(3);
    assertThat(beeps.get(0)).isCloseTo(flashes.get(1), within(0.02));
    assertThat(beeps.get(1)).isCloseTo(flashes.get(2), within(0.02));
    assertPlaysInChromium(file, 8.5);
  }

  @Test
  void whatIsOnTheDiskPlaysAtAnyTimeWithOnlyOneKeyFrame() throws Exception {
    Needs.program("chromium");
    Path left = folder.resolve("left.mp4");
    try (Recorder recorder = Recorder.start(file)) {
      write(recorder, clip("160x90:r=15", 6, H264 + " -c:a aac"));
      do {
        Thread.sleep(200);
        Files.copy(file, left, StandardCopyOption.REPLACE_EXISTING);
      } while (frameTimes(left).size() < 4 * 15);
    }

    assertPlaysInChromium(left, 3.5);
  }

  @Test
  void framesThatComeSecondsApartKeepTheirTimes() throws Exception {
    String some =
        " -vf select=eq(n\\,0)+eq(n\\,1)+eq(n\\,40)+eq(n\\,41)+eq(n\\,75) "
            + Needs.ffmpegFpsMode()
            + " vfr";
    try (Recorder recorder = Recorder.start(file)) {
      write(recorder, clip("160x90:r=10", 9, H264 + some + " -tune zerolatency -c:a aac"));
    }

    List<Double> times = frameTimes(file);
    assertThat(times.stream().map(time -> Math.round(10 * (time - times.get(0)))))
        .containsExactly(0L, 1L, 40L, 41L, 75L);
    assertThat(seconds(file)).isCloseTo(9, within(0.3));
  }

  @Test
  void theLastOfASlideshowsFramesDoesNotLengthenTheFile() throws Exception {
    assumeTrue(FfmpegVersion.installed().isAtLeast(5, 1), "needs ffmpeg 5.1 to shorten a frame");
    try (Recorder recorder = Recorder.start(file)) {
      write(recorder, clip("160x90:r=0.2", 11, H264 + " -tune zerolatency -c:a aac"));
    }

    assertThat(seconds(file)).isCloseTo(11, within(0.3));
  }

  @Test
  void inMidStreamItAsksForAKeyFrameAndStartsThere() throws Exception {
    byte[] clip = TestClip.bytes();
    int from = 300 * PACKET_BYTES;
    try (Recorder recorder = Recorder.start(file)) {
      recorder.write(clip, from, clip.length - from);
      while (!recorder.pollKeyFrameWanted()) {
        Thread.sleep(20);
      }
    }

    assertThat(frameTimes(file)).hasSize(7 * 30);
  }

  @Test
  void anotherVideoCodecGoesToAFileOfItsOwn() throws Exception {
    try (Recorder recorder = Recorder.start(file)) {
      write(recorder, clip("160x90:r=25", 2, H264 + " -an"));
      recorder.restart();
      write(recorder, clip("160x90:r=25", 3, "-c:v mpeg2video -c:a mp2"));
    }

    assertThat(frameTimes(file)).hasSize(50);
    assertThat(frameTimes(folder.resolve("talk-2.mp4"))).hasSize(75);
  }

  @Test
  void aFullDiskIsNamedAndHoldsNothingUp() throws Exception {
    Path full = Path.of("/dev/full");
    Assumptions.assumeTrue(Files.exists(full), "needs " + full);
    Recorder recorder = Recorder.start(file);
    Files.delete(file);
    Files.createSymbolicLink(file, full);

    while (recorder.failure() == null) {
      write(recorder, TestClip.bytes());
      Thread.sleep(100);
    }

    assertThatThrownBy(recorder::close).hasMessageContainingAll("talk.mp4", "the disk is full");
    Files.delete(file);
  }

  @Test
  void withoutAStreamNoFileIsLeft() throws IOException {
    Recorder.start(file).close();

    assertThat(folder).isEmptyDirectory();
  }

  /** Makes a black and silent stream, with a flash and a beep from 1 s to 1.4 s. */
  private byte[] clip(String picture, int seconds, String options) throws Exception {
    Path clip = Files.createTempFile(folder, "clip", ".ts");
    String flash = "color=s=%s:d=%d,drawbox=c=white:t=fill:enable='between(t,1,1.4)'";
    String beep = "aevalsrc='between(t,1,1.4)*sin(5000*t)/2':s=48000:d=" + seconds;
    run(
        "ffmpeg -y -f lavfi -i %s -f lavfi -i %s %s %s"
            .formatted(flash.formatted(picture, seconds), beep, options, clip));
    return Files.readAllBytes(clip);
  }

  private static void write(Recorder recorder, byte[] stream) {
    recorder.write(stream, 0, stream.length);
  }

  /** Returns when the picture turns white. */
  private List<Double> flashes() throws Exception {
    String log = run("ffmpeg -xerror -i %s -an -vf showinfo -f null -".formatted(file));
    return numbers("(?s)mean:\\[1\\d (?:(?!mean:).)*?pts_time:([\\d.]+)(?=[^\\n]*mean:\\[2)", log);
  }

  private void assertPlaysInChromium(Path video, double seconds) throws Exception {
    try (Browser browser = Browser.start(List.of(), folder.resolve("profile"))) {
      browser.open(video.toUri().toString());
      browser.await("(v = document.querySelector('video'))?.readyState > 1");
      browser.evaluate("v.muted = true; v.playbackRate = 4; v.play()");
      browser.await("v.ended || v.error");
      assertThat(browser.evaluate("v.error?.message ?? ''").asText()).isEmpty();
      assertThat(browser.evaluate("v.currentTime").asDouble()).isGreaterThan(seconds);
      assertThat(browser.evaluate("v.webkitAudioDecodedByteCount").asInt()).isPositive();
    }
  }

  private static double seconds(Path video) throws Exception {
    return numbers("duration=([\\d.]+)", run("ffprobe -show_format " + video)).get(0);
  }

  private static List<Double> frameTimes(Path video) throws Exception {
    String command =
        "ffprobe -v quiet -select_streams v -show_entries frame=pts_time,pkt_pts_time ";
    return numbers("pts_time=([\\d.]+)", output(start(command + video)));
  }

  private static List<Double> numbers(String pattern, String text) {
    return Pattern.compile(pattern)
        .matcher(text)
        .results()
        .map(at -> Double.valueOf(at.group(1)))
        .toList();
  }

  private static String run(String command) throws Exception {
    Process process = start(command);
    String output = output(process);
    assertThat(process.waitFor()).as(output).isZero();
    return output;
  }

  private static Process start(String command) throws IOException {
    return new ProcessBuilder(command.split(" ", -1)).redirectErrorStream(true).start();
  }

  private static String output(Process process) throws IOException {
    process.getOutputStream().close();
    return new String(process.getInputStream().readAllBytes(), UTF_8);
  }
}
