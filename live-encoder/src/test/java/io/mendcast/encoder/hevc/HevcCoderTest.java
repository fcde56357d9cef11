package io.mendcast.encoder.hevc;

import static io.mendcast.encoder.hevc.Scene.FORMAT;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.mendcast.encoder.LiveEncoder;
import io.mendcast.encoder.blocks.Grid;
import io.mendcast.encoder.settings.EncoderSettings;
import io.mendcast.encoder.settings.EncoderStats;
import io.mendcast.encoder.settings.PictureFormat;
import io.mendcast.encoder.settings.Recovery;
import io.mendcast.encoder.settings.VideoCodec;
import io.mendcast.protocol.steering.DamageNews.Loss;
import io.mendcast.protocol.steering.RateAdvice;
import io.mendcast.testkit.Needs;
import io.mendcast.testkit.Slow;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The real x265, judged by ffmpeg. */
@Slow
class HevcCoderTest {
  private static final double RATE = 400_000;
  private static final List<ByteBuffer> PICTURES =
      IntStream.range(0, 90).mapToObj(Scene::picture).toList();

  @TempDir Path folder;

  @BeforeEach
  void needsTools() {
    Needs.ffmpeg();
    Needs.library("libx265.so.199");
  }

  @Test
  void theLayoutHoldsForTheInstalledLibrary() {
    assertThatCode(LayoutProof::run).doesNotThrowAnyException();
  }

  @ParameterizedTest
  @CsvSource({
    "KEYFRAME, 1, false, 0",
    "RPS_NACK, 1, false, 4",
    "RPS_NACK, 3, false, 7",
    "MOVING_REGION, 1, false, 4",
    "INTRA_REFRESH, 1, false, 1",
    "RPS_NACK, 1, true, 4",
    "INTRA_REFRESH, 1, true, 1"
  })
  void isExactFromTheRecoveryOnAfterTheEndOfAFrameIsLost(
      Recovery recovery, int layers, boolean prepared, int framesBack) throws Exception {
    StoredSearch stored = new StoredSearch(Grid.of(FORMAT));
    EncoderSettings settings = settings(recovery, layers, 1);
    try (FirstStage first = new FirstStage(FORMAT, RATE, 1);
        LiveEncoder encoder =
            prepared
                ? LiveEncoder.openPrepared(settings, FORMAT, false, 1, stored)
                : LiveEncoder.open(settings, FORMAT, false, 1)) {
      Recorded run = new Recorded(encoder);
      Loss[] lost = {};
      for (int frame = 0; frame < 18; frame++) {
        if (prepared) {
          stored.add(first.search(PICTURES.get(frame), frame == 0));
        }
        if (frame == 11) {
          lost = new Loss[] {new Loss(1, run.firstTs(9) - 1, run.firstTs(9) - 1, 1)};
        }
        run.add(PICTURES.get(frame), frame == 11 ? lost : new Loss[0]);
      }

      EncoderStats.Event event = encoder.stats().events().get(1);
      assertThat(event.frame()).isEqualTo(11);
      assertThat(event.framesBack()).isEqualTo(framesBack);
      Map<Integer, byte[]> sent = run.decode(folder);
      Map<Integer, byte[]> seen = run.decode(folder, lost);
      assertThat(seen.get(10)).isNotEqualTo(sent.get(10));
      for (int frame = 11; frame < 18; frame++) {
        byte[] picture = requireNonNull(sent.get(frame));
        assertThat(seen.get(frame)).as("frame %d", frame).isEqualTo(picture);
        assertThat(Recorded.psnr(picture, PICTURES.get(frame))).isGreaterThan(34);
      }
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aRefreshIsExactAndLeavesWhatStoodStillOnlyToThoseWhoConceal(boolean conceals)
      throws Exception {
    try (LiveEncoder encoder = open(settings(Recovery.INTRA_REFRESH, 1, 1))) {
      Recorded run = new Recorded(encoder);
      run.conceals = conceals;
      Loss[] lost = {};
      for (int frame = 0; frame < 44; frame++) {
        if (frame == 41) {
          lost = new Loss[] {new Loss(1, run.firstTs(38), run.firstTs(39) - 1, 1)};
        }
        ByteBuffer picture = Scene.picture(0);
        int moving = 16 * FORMAT.width();
        picture.put(0, PICTURES.get(frame), 0, moving);
        run.add(picture, frame == 41 ? lost : new Loss[0]);
      }

      Map<Integer, byte[]> sent = run.decode(folder);
      Map<Integer, byte[]> seen = run.decode(folder, lost);
      assertThat(seen.get(40)).isNotEqualTo(sent.get(40));
      assertThat(seen.get(41)).isNotNull().isEqualTo(sent.get(41));
      assertThat(run.bytes(41, 42) < run.bytes(0, 1) / 2).isEqualTo(conceals);
    }
  }

  @Test
  void aLossStaysInItsLane() throws Exception {
    try (LiveEncoder encoder = open(settings(Recovery.NONE, 1, 2))) {
      Recorded run = record(encoder, 0, 12);

      Map<Integer, byte[]> sent = run.decode(folder);
      Map<Integer, byte[]> seen =
          run.decode(folder, new Loss(1, run.firstTs(5), run.firstTs(6) - 1, 1));

      assertThat(seen.get(10)).isNotNull().isEqualTo(sent.get(10));
      assertThat(seen.get(11)).isNotEqualTo(sent.get(11));
    }
  }

  @Test
  void iplrEndsDamageToWhatMovesWithNoReport() throws Exception {
    double[] psnr = new double[2];
    for (Recovery recovery : List.of(Recovery.NONE, Recovery.IPLR)) {
      try (LiveEncoder encoder = open(settings(recovery, 1, 1))) {
        Recorded run = record(encoder, 0, 20);
        Map<Integer, byte[]> seen =
            run.decode(folder, new Loss(1, run.firstTs(5), run.firstTs(6) - 1, 1));
        psnr[recovery == Recovery.IPLR ? 1 : 0] =
            Recorded.psnr(requireNonNull(seen.get(19)), PICTURES.get(19));
      }
    }

    assertThat(psnr[1]).isGreaterThan(psnr[0] + 3);
  }

  @Test
  void followsTheLinkDownAndUp() throws Exception {
    try (LiveEncoder encoder = open(settings(Recovery.KEYFRAME, 1, 1))) {
      Recorded run = new Recorded(encoder);
      for (int frame = 0; frame < 90; frame++) {
        boolean narrow = frame >= 20 && frame < 55;
        run.rate = narrow ? new RateAdvice(RATE / 3, RATE, 0) : RateAdvice.UNLIMITED;
        run.add(PICTURES.get(frame));
      }

      assertThat(run.bytes(35, 55) * 8 * 30 / 20.0).isBetween(0.7 * RATE / 3, 1.15 * RATE / 3);
      assertThat(run.bytes(75, 90) * 8 * 30 / 15.0).isBetween(0.7 * RATE, 1.25 * RATE);
      assertThat(encoder.stats().droppedFrames()).isLessThan(3);
    }
  }

  @ParameterizedTest
  @CsvSource({"KEYFRAME", "RPS_NACK"})
  void aNewSceneIsCodedAgainRatherThanFloodTheLink(Recovery recovery) throws Exception {
    byte[] noise = new byte[FORMAT.bytes()];
    new Random(1).nextBytes(noise);
    try (LiveEncoder encoder = open(settings(recovery, 1, 1))) {
      Recorded run = new Recorded(encoder);
      run.rate = new RateAdvice(RATE, RATE, 0);
      IntStream.range(0, 15).forEach(frame -> run.add(PICTURES.get(0)));

      run.add(ByteBuffer.allocateDirect(noise.length).put(noise).flip());

      // It takes 25 kB at the still picture's quantiser, and the link carries 15 in the latency.
      assertThat(run.bytes(15, 16)).isLessThan(12_500);
      assertThat(run.decode(folder)).hasSize(16);
    }
  }

  @Test
  void aJoinerStartsAtItsKeyFrameEvenAfterAChangeOfPreset() throws Exception {
    try (LiveEncoder encoder = open(settings(Recovery.AUTO, 1, 1))) {
      Recorded run = record(encoder, 0, 2);
      assertThat(encoder.changePreset(1) && encoder.changePreset(1)).isTrue();
      assertThat(encoder.changePreset(1)).isFalse();
      IntStream.range(2, 14).forEach(frame -> run.add(PICTURES.get(frame)));
      run.keyFrameRequests++;
      IntStream.range(14, 22).forEach(frame -> run.add(PICTURES.get(frame)));

      EncoderStats.Event key = encoder.stats().events().get(2);
      assertThat(key.cause()).isEqualTo(EncoderStats.Cause.JOINER);
      // A receiver puts out nothing before the key frame.
      Loss before = new Loss(1, 0, run.firstTs((int) key.frame()) - 1, 1);
      Map<Integer, byte[]> joined = run.decode(folder, before);

      Map<Integer, byte[]> sent = run.decode(folder);
      for (int frame = (int) key.frame(); frame < 22; frame++) {
        assertThat(joined.get(frame)).isNotNull().isEqualTo(sent.get(frame));
      }
    }
  }

  @Test
  void refusesAPictureSmallerThanABlock() {
    PictureFormat tiny = new PictureFormat(64, 16, 30, 1);

    assertThatThrownBy(() -> LiveEncoder.open(settings(Recovery.AUTO, 1, 1), tiny, false, 1))
        .hasMessageContaining("64x16 is too small for HEVC");
  }

  private static Recorded record(LiveEncoder encoder, int from, int to) {
    Recorded run = new Recorded(encoder);
    PICTURES.subList(from, to).forEach(run::add);
    return run;
  }

  private static LiveEncoder open(EncoderSettings settings) throws Exception {
    return LiveEncoder.open(settings, FORMAT, false, 1);
  }

  private static EncoderSettings settings(Recovery recovery, int layers, int lanes) {
    return new EncoderSettings(
        VideoCodec.HEVC, RATE, recovery, layers, lanes, Duration.ofMillis(300), true);
  }
}
