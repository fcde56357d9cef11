package io.mendcast.input.capture.child;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.codec.StreamIndex;
import io.mendcast.codec.ts.TsFramer;
import io.mendcast.encoder.settings.EncoderSettings;
import io.mendcast.encoder.settings.EncoderStats;
import io.mendcast.encoder.settings.EncoderStats.Cause;
import io.mendcast.encoder.settings.PictureFormat;
import io.mendcast.encoder.settings.Recovery;
import io.mendcast.encoder.settings.VideoCodec;
import io.mendcast.protocol.steering.DamageNews;
import io.mendcast.protocol.steering.Guidance;
import io.mendcast.protocol.steering.RateAdvice;
import io.mendcast.testkit.EveryFfmpeg;
import io.mendcast.testkit.Needs;
import io.mendcast.testkit.Slow;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The stream's clock runs as fast as ffmpeg encodes. */
@Slow
@EveryFfmpeg
@Timeout(90)
class ChildEncoderTest {
  private static final PictureFormat FORMAT = new PictureFormat(128, 96, 30, 1);
  private static final long FRAME_TICKS = 3000;

  @TempDir Path folder;

  private final ByteBuffer picture = ByteBuffer.allocateDirect(FORMAT.bytes());
  private final ByteArrayOutputStream stream = new ByteArrayOutputStream();
  private final SplittableRandom random = new SplittableRandom(1);
  private final List<DamageNews.Loss> losses = new ArrayList<>();
  private @Nullable ChildEncoder encoder;
  private RateAdvice advice = RateAdvice.UNLIMITED;
  private long joins;
  private int pictures;

  @AfterEach
  void close() {
    if (encoder != null) {
      encoder.close();
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"libx264", "libx265"})
  void makesKeyFramesForAJoinerAndForDamageAndNoOthers(String name) throws Exception {
    open(name);
    play(40);
    joins++;
    playUntil(() -> causes().contains(Cause.JOINER));
    play(10);
    long last = stream.size() / TsFramer.PACKET_BYTES - 1;
    losses.add(new DamageNews.Loss(0, last - 20, last, 1));
    playUntil(() -> causes().contains(Cause.DAMAGE));

    assertThat(causes()).containsExactly(Cause.START, Cause.JOINER, Cause.DAMAGE);
    assertThat(decodedFrames()).isEqualTo(pictures);
  }

  @Test
  void followsANarrowerLink() throws Exception {
    open("libx264");
    play(60);
    assertThat(rateOver(60)).isBetween(7e5, 1.1e6);

    advice = new RateAdvice(7e5, 8e5, 0);
    playUntil(() -> causes().size() > 1);
    play(60);

    assertThat(rateOver(150)).isBetween(3.5e5, 7.2e5);
    // Pictures are dropped only while the stream is ahead of its rate.
    assertThat(decodedFrames() + stats().droppedFrames()).isBetween(pictures - 1L, pictures + 1L);
  }

  @Test
  void anotherChildTakesOverWithoutLosingAPicture() throws Exception {
    open("libx264");
    play(10);

    assertThat(requireNonNull(encoder).changePreset(1)).isTrue();
    playUntil(() -> causes().size() > 1);

    assertThat(stats().preset()).isEqualTo("superfast");
    assertThat(decodedFrames()).isEqualTo(pictures);
  }

  @Test
  void aChildThatDiesIsReplaced() throws Exception {
    open("libx264");
    play(10);

    child().destroyForcibly();
    playUntil(() -> causes().size() > 1);
    play(10);

    assertThat(decodedFrames()).isEqualTo(stats().frames()).isGreaterThan(20);
  }

  @Test
  void aChildThatHangsIsEndedAndReplaced() throws Exception {
    Needs.program("sh");
    open("libx264");
    play(10);
    ProcessHandle hung = child();

    new ProcessBuilder("sh", "-c", "kill -STOP " + hung.pid()).start().waitFor();
    playUntil(() -> causes().size() > 1);
    hung.onExit().get();

    assertThat(decodedFrames()).isEqualTo(stats().frames());
  }

  private void open(String name) throws InterruptedException {
    Needs.ffmpeg(name);
    EncoderSettings settings =
        new EncoderSettings(1e6, Recovery.KEYFRAME, 1, 1, Duration.ofMillis(300));
    encoder =
        ChildEncoder.open(name, settings.withCodec(VideoCodec.ofEncoder(name)), FORMAT, false, 1);
  }

  private static ProcessHandle child() {
    return ProcessHandle.current()
        .children()
        .filter(each -> each.info().commandLine().orElse("").contains("-f ivf"))
        .max(Comparator.comparing(each -> each.info().startInstant().orElseThrow()))
        .orElseThrow();
  }

  private void play(int count) throws InterruptedException {
    for (int i = 0; i < count; i++) {
      for (int at = 0; at < picture.capacity(); at++) {
        picture.put(at, (byte) (at % 64 + pictures % 32 + random.nextInt(24)));
      }
      DamageNews news = new DamageNews(true, List.copyOf(losses), 0, 1, 0, 1);
      losses.clear();
      Guidance guidance = new Guidance(advice, news, joins, false, false);
      stream.writeBytes(requireNonNull(encoder).encode(picture, nextPts(), guidance).ts());
      pictures++;
    }
  }

  /** A new child starts in real time, so this does not hurry. */
  private void playUntil(BooleanSupplier done) throws InterruptedException {
    while (!done.getAsBoolean()) {
      play(1);
      Thread.sleep(10);
    }
  }

  private double rateOver(int count) throws InterruptedException {
    int before = stream.size();
    play(count);
    return (stream.size() - before) * 8 * FORMAT.frameRate() / count;
  }

  private long nextPts() {
    return 90_000 + pictures * FRAME_TICKS;
  }

  private EncoderStats stats() {
    return requireNonNull(encoder).stats();
  }

  private List<Cause> causes() {
    return stats().events().stream().map(EncoderStats.Event::cause).toList();
  }

  /** Ends the stream, and returns its number of frames, which must all decode without an error. */
  private long decodedFrames() throws IOException, InterruptedException {
    stream.writeBytes(requireNonNull(encoder).finish(nextPts()).ts());
    Path file = Files.write(folder.resolve("out.ts"), stream.toByteArray());
    Process ffmpeg =
        new ProcessBuilder("ffmpeg", "-v", "error", "-i", file.toString(), "-f", "null", "-")
            .redirectErrorStream(true)
            .start();
    assertThat(ffmpeg.getInputStream()).isEmpty();
    assertThat(ffmpeg.waitFor()).isZero();
    return StreamIndex.of(stream.toByteArray()).frames().size();
  }
}
