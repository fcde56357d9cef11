package io.mendcast.input.ffmpeg;

import static io.mendcast.input.ffmpeg.Clips.PICTURE;
import static io.mendcast.input.ffmpeg.Clips.SOUND;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;
import static org.assertj.core.api.Assertions.within;

import io.mendcast.codec.StreamIndex;
import io.mendcast.codec.ts.Content;
import io.mendcast.codec.ts.Program;
import io.mendcast.input.ffmpeg.Clips.Played;
import io.mendcast.testkit.EveryFfmpeg;
import io.mendcast.testkit.Needs;
import io.mendcast.testkit.Slow;
import io.mendcast.text.Failure;
import io.mendcast.text.FileNames;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Containers by codecs: each gives the source's frames, sound and duration, or a refusal. */
@Slow
@EveryFfmpeg
class RecordingTest {
  @TempDir Path folder;

  @BeforeEach
  void needsEncoders() {
    Needs.ffmpeg("libx264", "libx265", "libvpx-vp9", "libmp3lame");
  }

  @ParameterizedTest
  @CsvSource({
    "mp4, libx264, aac",
    "mkv, libx264, flac",
    "flv, libx264, pcm_mulaw -ar 8000",
    "mov, libx264, pcm_s24le -ac 6",
    "avi, libx264, pcm_s16le",
    "asf, libx264, wmav2",
    "nut, libx264, libopus",
    "mpg, libx264, mp2",
    "h264, libx264 -g 20,",
    "mp4, libx265, ac3",
    "mkv, libx265, truehd",
    "hevc, libx265 -g 20,",
    "mp4, mpeg4, aac",
    "mkv, mpeg4, libvorbis",
    "avi, mpeg4, libmp3lame",
    "m4v, mpeg4 -f m4v,",
    "mpg, mpeg1video, mp2",
    "vob, mpeg2video, ac3",
    "mkv, mpeg2video, dca",
    "mxf, mpeg2video, pcm_s16le",
    "m2v, mpeg2video,"
  })
  void pictureAndSoundArriveInTime(String container, String video, String sound)
      throws IOException {
    if (sound != null && sound.startsWith("lib")) {
      Needs.ffmpeg(sound);
    }
    String codecs = "-strict -2 -bf 2 -c:v " + video + (sound == null ? "" : " -c:a " + sound);
    Path file = make("in." + container, PICTURE + (sound == null ? "" : SOUND) + codecs);
    Played source = Clips.play(file);
    byte[] ts = Clips.repack(file);
    Played sent = Clips.play(folder, ts);

    assertThat(sent.frames()).hasSize(50).isEqualTo(source.frames());
    for (int i = 1; i < sent.times().size(); i++) {
      assertThat(sent.times().get(i) - sent.times().get(i - 1)).isCloseTo(0.04, within(0.002));
    }
    assertThat(sent.soundSeconds()).isCloseTo(source.soundSeconds(), within(0.3));
    if (sound != null) {
      assertThat(sent.times().get(0) - sent.soundStart())
          .isCloseTo(source.times().get(0) - source.soundStart(), within(0.15));
      assertThat(streams(ts)).extracting(Program.Stream::content).containsOnlyOnce(Content.AUDIO);
    }
    assertThat(StreamIndex.of(ts).durationNanos() / 1e9).isCloseTo(2, within(0.3));
    assertThat(StreamIndex.of(ts).notices()).noneMatch(notice -> notice.contains("repeat"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"mp3", "wav", "flac", "ogg", "opus", "aac", "m4a", "aiff", "wma"})
  void soundAloneIsAStream(String container) throws IOException {
    if (container.equals("opus")) {
      Needs.ffmpeg("libopus");
    }
    byte[] ts = Clips.repack(make("in." + container, SOUND));
    assertThat(Clips.play(folder, ts).soundSeconds()).isCloseTo(2, within(0.1));
    assertThat(StreamIndex.of(ts).durationNanos() / 1e9).isCloseTo(2, within(0.4));
  }

  @ParameterizedTest
  @CsvSource({
    "webm, -c:v libvpx-vp9 -deadline realtime, has vp9 video",
    "avi, -c:v mjpeg, has mjpeg video",
    "mov, -c:v prores, has prores video",
    "wmv, -c:v wmv2, has wmv2 video",
    "y4m, -s 63x47, has rawvideo video",
    "gif, -s 63x47, has gif video",
    "cpk, -c:v cinepak -s 16x16 -f film_cpk, in a format that is not read"
  })
  void aRefusalGivesACommandThatConvertsTheFile(String container, String options, String why)
      throws IOException {
    Path made = make("in." + container, PICTURE + options);
    Path file = Files.move(made, folder.resolve("-it's: $HOME \"100%d\"." + container));
    assertThat(convertAsTold(file, why).frames()).hasSize(50);
  }

  @Test
  void aNameMayHoldAnyBytes() throws IOException {
    Path odd = FileNames.path(folder + "/caf\uDCE9 \u00e9\t\n%d.mkv");
    Files.move(make("in.mkv", PICTURE + "-c:v libx264"), odd);
    assertThat(StreamIndex.of(Clips.repack(odd)).frames()).hasSize(50);

    Files.delete(odd);
    Files.move(make("in.mkv", PICTURE + SOUND + "-c:v ffv1"), odd);
    assertThat(convertAsTold(odd, "has ffv1 video").soundSeconds()).isCloseTo(2, within(0.1));
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "-f lavfi -i sine=d=30 -c:a libvorbis"})
  void stillSpellsTakeTheirTime(String sound) throws IOException {
    if (!sound.isEmpty()) {
      Needs.ffmpeg("libvorbis");
    }
    String stills =
        " -vf \"select='lt(t,1)+between(t,2,3)+gte(t,29)'\" -c:v libx264 "
            + Needs.ffmpegFpsMode()
            + " vfr";
    Path file = make("in.mkv", "-f lavfi -i testsrc2=s=64x48:r=25:d=30 " + sound + stills);
    byte[] ts = Clips.repack(file);
    assertThat(StreamIndex.of(ts).durationNanos() / 1e9).isCloseTo(30, within(0.2));
    assertThat(Clips.play(folder, ts).frames()).isEqualTo(Clips.play(file).frames());
  }

  @Test
  void theLastPictureStaysForItsTime() throws IOException {
    Path slides = make("in.mp4", "-f lavfi -i testsrc2=s=64x48:r=1/3:d=9 -c:v libx264 -bf 0");
    assertThat(StreamIndex.of(Clips.repack(slides)).durationNanos() / 1e9)
        .isCloseTo(9, within(0.2));
  }

  @Test
  void packedBFramesAreShownInOrder() throws IOException {
    Needs.ffmpeg("libxvid");
    // Larger, since ffmpeg takes a packed frame of under 20 bytes for a placeholder.
    Path file = make("in.avi", "-f lavfi -i testsrc2=s=320x240:d=2 -c:v libxvid -bf 2");
    Files.write(folder.resolve("sent.ts"), Clips.repack(file));
    String times =
        Clips.run(folder, "ffprobe -v quiet -show_entries frame=pts,pkt_pts -of flat sent.ts");
    assertThat(times.lines().filter(line -> line.contains("pts=")))
        .hasSameSizeAs(Clips.play(file).frames())
        .map(line -> Long.valueOf(line.split("=", 2)[1]))
        .isSorted();
  }

  @Test
  void coverArtIsLeftOutAndEveryOtherTrackIsKept() throws IOException {
    make("cover.png", PICTURE + "-frames:v 1");
    String tracks = "-map 0 -map 1 -map 1 -map 2 -c:v:0 libx264 -c:v:1 copy -c:a:0 ac3 -c:a:1 alac";
    Path file =
        make("in.mp4", PICTURE + SOUND + "-i cover.png " + tracks + " -disposition:3 attached_pic");
    assertThat(streams(Clips.repack(file)))
        .extracting(Program.Stream::codec)
        .containsExactly("h264", "ac3", "aac");
  }

  @ParameterizedTest
  @CsvSource({
    "notes.txt, Some words",
    "list.m3u8, #EXTM3U|#EXT-X-TARGETDURATION:2|#EXTINF:2|in.ts|#EXT-X-ENDLIST",
    "list.mp4, ffconcat version 1.0|file in.ts"
  })
  void textAndPlaylistsAreNotStreams(String name, String lines) throws IOException {
    make("in.ts", PICTURE);
    Path file =
        Files.writeString(folder.resolve(name), (lines + "|").replace('|', '\n').repeat(99));
    assertThat(refusal(file)).contains("is not a stream").doesNotContain("convert");
  }

  @Test
  void aDamagedFileIsRefusedInFfmpegsWords() throws IOException {
    Path file = make("in.mp4", PICTURE);
    Files.write(file, Arrays.copyOf(Files.readAllBytes(file), 2000));
    assertThat(refusal(file)).contains("moov atom not found");
  }

  @Test
  void aFailedStartIsNoFaultOfTheFile() throws IOException {
    String once = "[ -e tried ] || { touch tried; echo 'cannot fork' >&2; exit 1; }";
    try (Recording recording = new Recording(Clips.standIn(folder, once), make("in.wav", SOUND))) {
      assertThatThrownBy(recording::open)
          .isInstanceOf(TryAgainException.class)
          .hasMessageContaining("cannot fork");
      try (InputStream in = recording.open()) {
        assertThat(in.readAllBytes()).isNotEmpty();
      }
    }
  }

  @Test
  void anOldFfmpegIsCalledThat() throws IOException {
    String old = Clips.standIn(folder, "echo '[info] ffmpeg version 4.2.7-0ubuntu0.1' >&2");
    try (Recording recording = new Recording(old, make("in.wav", SOUND))) {
      assertThatThrownBy(recording::open).hasMessageContaining("ffmpeg 4.2 is too old");
    }
  }

  private Path make(String name, String arguments) throws IOException {
    return Clips.make(folder, name, arguments);
  }

  private Played convertAsTold(Path file, String why) throws IOException {
    String refusal = refusal(file);
    assertThat(refusal).contains(why);
    String command = refusal.substring(refusal.indexOf("ffmpeg -i "));
    Files.write(folder.resolve("convert"), FileNames.bytes(command));
    Clips.run(folder, "sh convert");
    return Clips.play(folder, Clips.repack(folder.resolve("converted.mkv")));
  }

  private static String refusal(Path file) {
    Failure failure = catchThrowableOfType(Failure.class, () -> Clips.repack(file));
    assertThat(failure).isNotNull().matches(Failure::isUsage);
    return failure.getMessage();
  }

  private static List<Program.Stream> streams(byte[] ts) {
    return StreamIndex.of(ts).programs().get(0).streams();
  }
}
