package io.mendcast.encoder;

import static io.mendcast.codec.ts.TsFramer.PACKET_BYTES;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import io.mendcast.codec.StreamIndex;
import io.mendcast.codec.frames.Frame;
import io.mendcast.codec.frames.StartCodes;
import io.mendcast.codec.ts.TsPacket;
import io.mendcast.encoder.settings.EncoderSettings;
import io.mendcast.encoder.settings.EncoderStats;
import io.mendcast.encoder.settings.PictureFormat;
import io.mendcast.encoder.settings.Recovery;
import io.mendcast.encoder.settings.VideoCodec;
import io.mendcast.protocol.steering.DamageNews;
import io.mendcast.protocol.steering.Guidance;
import io.mendcast.protocol.steering.RateAdvice;
import io.mendcast.testkit.Needs;
import io.mendcast.testkit.Slow;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** The whole encoder on the system's x264, with pictures of noise, which take any rate. */
@Slow
class LiveEncoderTest {
  private static final PictureFormat FORMAT = new PictureFormat(160, 120, 30, 1);
  private static final DamageNews HEARD = new DamageNews(true, List.of(), 0, 1, 0, 1);

  private final ByteBuffer picture = ByteBuffer.allocateDirect(FORMAT.bytes());
  private final SplittableRandom random = new SplittableRandom(1);
  private final ByteArrayOutputStream stream = new ByteArrayOutputStream();
  private LiveEncoder encoder;
  private long pts;
  private int framesApart = 1;
  private boolean still;
  private long requests;

  @BeforeEach
  void needsX264() {
    Needs.library("libx264.so.164");
  }

  @AfterEach
  void close() {
    if (encoder != null) {
      encoder.close();
    }
  }

  @Test
  void theSystemsLibraryPassesTheCheck() {
    assertThatCode(() -> LiveEncoder.check(VideoCodec.H264)).doesNotThrowAnyException();
  }

  @Test
  void theWholeStreamKeepsToTheCeilingAndFollowsTheLink() throws IOException {
    open(1);
    run(30, RateAdvice.UNLIMITED);
    assertThat(run(90, RateAdvice.UNLIMITED)).isBetween(0.9e6, 1.03e6);

    RateAdvice narrow = new RateAdvice(3e5, 4e5, 0);
    run(15, narrow);
    assertThat(run(90, narrow)).isBetween(2.6e5, 3.1e5);
  }

  @Test
  void slicesFitADatagram() throws IOException {
    open(1);
    run(5, RateAdvice.UNLIMITED);
    byte[] ts = stream.toByteArray();
    ByteArrayOutputStream video = new ByteArrayOutputStream();
    for (int at = 0; at < ts.length; at += PACKET_BYTES) {
      int start = TsPacket.payloadStart(ts, at);
      video.write(ts, start, TsPacket.pid(ts, at) == 0x100 ? at + PACKET_BYTES - start : 0);
    }

    assertThat(StartCodes.split(video.toByteArray()))
        .anyMatch(unit -> unit.length > 1000)
        .allMatch(unit -> unit.length <= 7 * 184);
  }

  @Test
  void aBacklogDropsTheUpperLayersFirstAndThenEverything() throws IOException {
    open(3);
    run(4, RateAdvice.UNLIMITED);
    run(8, new RateAdvice(1e6, 2e6, 70_000_000));
    assertThat(encoder.stats().droppedFrames()).isEqualTo(6);

    run(8, new RateAdvice(1e6, 2e6, 150_000_000));
    assertThat(encoder.stats().droppedFrames()).isEqualTo(14);
    assertThat(frames()).hasSize(6).last().matches(frame -> frame.references().length == 1);
  }

  @Test
  void onlyTheFastestPresetIsEnteredAndLeftByAKeyFrame() throws IOException {
    open(1);
    do {
      run(1, RateAdvice.UNLIMITED);
    } while (encoder.changePreset(1));
    assertThat(encoder.stats().preset()).isEqualTo("ultrafast");
    while (encoder.changePreset(-1)) {
      run(1, RateAdvice.UNLIMITED);
    }

    assertThat(encoder.stats().preset()).isEqualTo("medium");
    assertThat(frames().stream().map(Frame::isKey))
        .containsExactly(true, false, true, true, false, false, false);
  }

  @ParameterizedTest
  @CsvSource({"H264, 2", "H264, 5", "HEVC, 2"})
  void aSourceWithFewerPicturesThanItStatesUsesTheWholeRate(VideoCodec codec, int framesApart)
      throws IOException {
    assumeLibrary(codec);
    encoder = LiveEncoder.open(settings(4e5, 1).withCodec(codec), FORMAT, false, 1);
    this.framesApart = framesApart;
    run(30, RateAdvice.UNLIMITED);

    assertThat(run(60, RateAdvice.UNLIMITED)).isBetween(3.6e5, 4.15e5);
    assertThat(encoder.stats().droppedFrames()).isZero();
  }

  @ParameterizedTest
  @EnumSource(VideoCodec.class)
  void aStillPicturesKeyFrameMayBeLargerThanTheBuffer(VideoCodec codec) throws IOException {
    assumeLibrary(codec);
    encoder = LiveEncoder.open(settings(1e5, 1).withCodec(codec), FORMAT, false, 1);
    run(1, RateAdvice.UNLIMITED);
    still = true;
    run(300, RateAdvice.UNLIMITED);
    requests++;
    run(30, RateAdvice.UNLIMITED);

    List<EncoderStats.Event> keys = encoder.stats().events();
    assertThat(keys.get(keys.size() - 1).bytes()).isBetween(10_000, 25_000);
    assertThat(encoder.stats().droppedFrames()).isZero();
  }

  @Test
  void joinersWithoutEndDoNotPushAStillPictureOverItsRate() throws IOException {
    encoder = LiveEncoder.open(settings(1e5, 1), FORMAT, false, 1);
    run(1, RateAdvice.UNLIMITED);
    still = true;
    run(300, RateAdvice.UNLIMITED);
    int before = stream.size();
    for (int frame = 0; frame < 1800; frame++) {
      requests++;
      run(1, RateAdvice.UNLIMITED);
    }

    assertThat((stream.size() - before) * 8.0 / 60).isLessThan(1.07e5);
  }

  private static void assumeLibrary(VideoCodec codec) {
    if (codec == VideoCodec.HEVC) {
      Needs.library("libx265.so.199");
    }
  }

  private static EncoderSettings settings(double bitrate, int layers) {
    return new EncoderSettings(bitrate, Recovery.AUTO, layers, 1, Duration.ofMillis(300));
  }

  private void open(int layers) throws IOException {
    encoder = LiveEncoder.open(settings(1e6, layers), FORMAT, false, 1);
  }

  private List<Frame> frames() {
    return StreamIndex.of(stream.toByteArray()).frames();
  }

  /** Returns the rate of so many pictures. */
  private double run(int pictures, RateAdvice advice) {
    int before = stream.size();
    for (int i = 0; i < pictures; i++) {
      for (int at = 0; !still && at < picture.capacity(); at++) {
        picture.put(at, (byte) (100 + random.nextInt(40)));
      }
      stream.writeBytes(encoder.encode(picture, pts, new Guidance(advice, HEARD, requests)).ts());
      pts += 3000L * framesApart;
    }
    return (stream.size() - before) * 8.0 * 30 / pictures / framesApart;
  }
}
