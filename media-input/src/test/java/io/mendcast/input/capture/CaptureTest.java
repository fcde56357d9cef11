package io.mendcast.input.capture;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import com.google.common.primitives.Bytes;
import io.mendcast.codec.ts.PesHeader;
import io.mendcast.encoder.settings.PictureFormat;
import io.mendcast.input.StreamSource;
import io.mendcast.input.capture.source.Conversion;
import io.mendcast.input.capture.source.DataTracks;
import io.mendcast.input.capture.source.DivertedStream;
import io.mendcast.input.capture.source.FileSource;
import io.mendcast.input.capture.source.PictureSource;
import io.mendcast.input.capture.source.TsSource;
import io.mendcast.input.ffmpeg.Clips;
import io.mendcast.testkit.EveryFfmpeg;
import io.mendcast.testkit.Needs;
import io.mendcast.testkit.Slow;
import io.mendcast.text.Failure;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** What the real ffmpeg gives of all kinds of sources, as fast as it can. */
@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
@Slow
@EveryFfmpeg
class CaptureTest {
  private static final String WHITE = "-f lavfi -i color=white:s=64x48:r=25:d=3 ";
  private static final String TONE = "-f lavfi -i sine=r=44100:d=3 ";
  private static final String H264 = " -c:v libx264 -preset ultrafast -g 10 ";

  @TempDir Path folder;
  private final List<Moment> moments = new ArrayList<>();

  @BeforeEach
  void needsFfmpeg() {
    Needs.ffmpeg("libx264", "libvpx-vp9");
  }

  @Test
  void anOddSizeInTenBitsAndTheFullRangeWithSixChannelsBecomesPlainVideoAndSound()
      throws Exception {
    String odd = "-vf scale=65:49:out_range=pc,setsar=1 -pix_fmt yuv420p10le -color_range pc";
    Path file = make("a.mkv", WHITE + TONE + odd + " -c:v libvpx-vp9 -ac 6 -c:a flac");

    Conversion conversion = capture(new FileSource(file, false));

    assertThat(conversion.format()).isEqualTo(new PictureFormat(64, 48, 25, 1));
    assertThat(pictures()).hasSize(75).allMatch(at -> Math.abs(luma(at, 0) - 235) <= 1);
    assertThat(pictures().get(74).pts() - pictures().get(0).pts()).isEqualTo(74 * 3600);
    assertThat(soundSeconds()).isCloseTo(3, within(0.1));
  }

  @Test
  void aPictureIsTurnedAsItsFileSays() throws Exception {
    byte[] mp4 = Files.readAllBytes(make("a.mp4", WHITE + H264));
    // The track's matrix, which versions of ffmpeg set by different options.
    int matrix = Bytes.indexOf(mp4, "tkhd".getBytes(UTF_8)) + 44;
    ByteBuffer.wrap(mp4, matrix, 20).asIntBuffer().put(new int[] {0, 0x10000, 0, -0x10000, 0});

    Conversion conversion = capture(new FileSource(Files.write(folder.resolve("b"), mp4), false));

    assertThat(conversion.format()).isEqualTo(new PictureFormat(48, 64, 25, 1));
    assertThat(conversion.hasSound()).isFalse();
  }

  @Test
  void soundThatBeginsLateKeepsItsTimeAndGoesOnWhileThePictureStandsStill() throws Exception {
    Path file = make("a.mkv", WHITE + TONE + "-vf trim=end=1 -af atrim=start=1.5" + H264);

    capture(new FileSource(file, false));

    assertThat(pictures()).hasSize(25);
    assertThat(sound().get(0).pts() - moments.get(0).pts()).isCloseTo(135_000, within(4000L));
    assertThat(soundSeconds()).isCloseTo(1.5, within(0.1));
  }

  @Test
  void aSlideshowWithSoundLosesNeither() throws Exception {
    Path file = make("a.mp4", WHITE.replace("r=25", "r=2") + TONE + H264);

    capture(new FileSource(file, false));

    assertThat(pictures()).hasSize(6);
    assertThat(soundSeconds()).isCloseTo(3, within(0.1));
  }

  @Test
  void aVariableRateIsNotTakenForItsMean() throws Exception {
    String uneven = "-vf select='lt(n,3)+not(mod(n,25))' " + Needs.ffmpegFpsMode() + " vfr";
    make("a.mp4", WHITE + uneven + H264);
    Path file = make("a.mkv", "-i a.mp4 -c copy");

    assertThat(capture(new FileSource(file, false)).format().frameRate()).isGreaterThan(24);
  }

  @Test
  void aStreamWhoseSoundIsMuteAtFirstLosesNoPicture() throws Exception {
    Path file = make("a.ts", WHITE + TONE + "-af atrim=start=1.5 -c:a mp2" + H264);

    Conversion conversion = capture(TsSource.stored(StreamSource.file(file), false));

    assertThat(conversion.hasSound()).isTrue();
    assertThat(pictures()).hasSize(75);
    assertThat(soundSeconds()).isBetween(0.8, 1.6);
  }

  @Test
  void aLiveStreamThatChangesItsShapeAndItsClockKeepsOneFormat() throws Exception {
    byte[] wide = Files.readAllBytes(make("a.ts", WHITE + TONE + "-output_ts_offset 99" + H264));
    byte[] tall = Files.readAllBytes(make("b.ts", WHITE + TONE + "-vf transpose" + H264));
    DivertedStream stream = new DivertedStream();
    stream.accept(Bytes.concat(wide, tall), 0, wide.length + tall.length);
    stream.end();

    capture(TsSource.live("the stream", stream));

    assertThat(pictures()).hasSize(150);
    Moment last = pictures().get(149);
    assertThat(luma(last, 0)).as("a bar at the side").isEqualTo(16);
    assertThat(luma(last, 32)).isEqualTo(235);
    assertThat(sound().get(sound().size() - 1).pts()).isCloseTo(last.pts(), within(9000L));
  }

  @Test
  void aStreamThatChangesItsCodecAndPidsAndGainsSoundLosesNoPicture() throws Exception {
    String pids = " -mpegts_start_pid 900 -mpegts_pmt_start_pid 800";

    Conversion conversion =
        captureJoined(
            make("a.ts", WHITE + H264),
            make("b.ts", WHITE + TONE + "-s 96x72 -c:v mpeg2video -c:a mp2"),
            make("c.ts", WHITE + TONE + "-ar 32000 -ac 6 -c:a ac3" + H264 + pids));

    assertThat(conversion.hasSound()).isFalse();
    assertThat(pictures()).hasSize(225).allMatch(at -> Math.abs(luma(at, 0) - 235) <= 1);
    assertThat(soundSeconds()).isCloseTo(6, within(0.3));
  }

  @Test
  void aStreamThatChangesItsRangeGetsOtherFilters() throws Exception {
    // So much of it that it cannot all be on its way to ffmpeg when the first picture is decoded.
    String padded = " -x264-params nal-hrd=cbr -b:v 10M -maxrate 10M -bufsize 1M";

    captureJoined(
        make("a.ts", WHITE + "-t 1 -pix_fmt yuvj420p" + H264),
        make("b.ts", WHITE + H264 + "-colorspace bt470bg" + padded));

    assertThat(pictures()).hasSize(100);
    assertThat(luma(pictures().get(0), 0)).isEqualTo(235);
    assertThat(luma(pictures().get(99), 0)).isEqualTo(235);
  }

  @Test
  void theMainSoundIsTakenThoughADescriptionIsListedFirst() throws Exception {
    String both =
        WHITE
            + TONE.replace("d=3", "d=1")
            + TONE
            + "-map 0 -map 1 -map 2 -metadata:s:a language=eng"
            + " -disposition:a:0 visual_impaired -disposition:a:1 default -c:a aac"
            + H264;
    Path file = make("a.mp4", both);
    Path repacked = Files.write(folder.resolve("b.ts"), Clips.repack(file));

    for (PictureSource source :
        List.of(
            new FileSource(file, false),
            TsSource.stored(StreamSource.file(make("a.ts", both)), false))) {
      moments.clear();
      capture(source);
      assertThat(soundSeconds()).isCloseTo(3, within(0.2));
    }
    assertThat(Clips.play(repacked).soundSeconds()).isCloseTo(3, within(0.2));
  }

  @Test
  void dataStaysWithItsPictureWhereTheClockWrapsAndWhereItGoesBack() throws Exception {
    Path first =
        Files.write(
            folder.resolve("a.ts"),
            Klv.addTo(
                Files.readAllBytes(make("c.ts", WHITE + TONE + H264 + "-output_ts_offset 95441"))));
    Path second =
        Files.write(
            folder.resolve("b.ts"),
            Klv.addTo(
                Files.readAllBytes(
                    make("d.ts", WHITE + TONE + H264 + "-bf 2 -output_ts_offset 50"))));

    captureJoined(first, second, second);

    assertThat(pictures()).hasSize(225);
    assertThat(moments).allMatch(at -> at.data().tracks().equals(List.of(Klv.ENTRY)));
    assertThat(moments.stream().flatMap(at -> at.data().units().stream()).map(DataTracks.Unit::pts))
        .containsExactlyElementsOf(pictures().stream().map(Moment::pts).toList());
    assertThat(pictures().subList(150, 225))
        .map(at -> at.data().units().get(0).pes())
        .map(pes -> PesHeader.pts(pes, 0, pes.length))
        .doesNotHaveDuplicates()
        .isSorted();
  }

  @Test
  void aKeyFrameThatComesBeforeTheTablesIsNotLost() throws Exception {
    byte[] ts = Files.readAllBytes(make("a.ts", WHITE + H264));
    // ffmpeg begins with three packets of tables.
    Path cut = Files.write(folder.resolve("b.ts"), Arrays.copyOfRange(ts, 3 * 188, ts.length));

    capture(TsSource.stored(StreamSource.file(cut), false));

    assertThat(pictures()).hasSize(75);
  }

  @Test
  void aSourceWithoutAPictureIsRefused() throws Exception {
    for (PictureSource source :
        List.of(
            new FileSource(make("a.wav", TONE), false),
            TsSource.stored(StreamSource.file(make("a.ts", TONE)), false))) {
      assertThatThrownBy(() -> capture(source))
          .isInstanceOf(Failure.class)
          .hasMessageContaining("no picture to encode");
    }
  }

  private Conversion captureJoined(Path... files) throws IOException, InterruptedException {
    Path joined = Files.createFile(folder.resolve("joined.ts"));
    for (Path file : files) {
      Files.write(joined, Files.readAllBytes(file), StandardOpenOption.APPEND);
    }
    return capture(TsSource.stored(StreamSource.file(joined), false));
  }

  private Conversion capture(PictureSource source) throws IOException, InterruptedException {
    try (source) {
      Conversion conversion = new Conversion(source.probe(), 1e6);
      MomentQueue queue = new MomentQueue(1000, conversion.format().bytes());
      new Capture(source, conversion, queue).readToEnd();
      queue.end();
      while (!queue.isOver()) {
        moments.add(requireNonNull(queue.poll(0)));
      }
      return conversion;
    }
  }

  private List<Moment> pictures() {
    return moments.stream().filter(moment -> moment.picture() != null).toList();
  }

  private List<Moment.Sound> sound() {
    return moments.stream().flatMap(moment -> moment.sound().stream()).toList();
  }

  private double soundSeconds() {
    return sound().size() * 1024.0 / Conversion.SAMPLE_RATE;
  }

  private static int luma(Moment moment, int x) {
    return requireNonNull(moment.picture()).get(x) & 0xFF;
  }

  private Path make(String name, String arguments) throws IOException, InterruptedException {
    String command = "ffmpeg -nostdin -v error " + arguments + " " + name;
    Process ffmpeg =
        new ProcessBuilder(command.split(" +"))
            .directory(folder.toFile())
            .redirectErrorStream(true)
            .start();
    String said = new String(ffmpeg.getInputStream().readAllBytes(), UTF_8);
    assertThat(ffmpeg.waitFor()).as(said).isZero();
    return folder.resolve(name);
  }
}
