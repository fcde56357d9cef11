package io.mendcast.encoder;

import static io.mendcast.codec.ts.TsFramer.PACKET_BYTES;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import io.mendcast.codec.StreamIndex;
import io.mendcast.codec.frames.Frame;
import io.mendcast.codec.frames.StartCodes;
import io.mendcast.codec.ts.TsPacket;
import io.mendcast.encoder.settings.EncoderSettings;
import io.mendcast.encoder.settings.PictureFormat;
import io.mendcast.encoder.settings.Recovery;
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
    assertThatCode(() -> LiveEncoder.check(settings(1))).doesNotThrowAnyException();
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
  void eachFasterPresetStartsWithAKeyFrame() throws IOException {
    open(1);
    do {
      run(3, RateAdvice.UNLIMITED);
    } while (encoder.speedUp());

    assertThat(encoder.stats().preset()).isEqualTo("ultrafast");
    assertThat(frames().stream().map(Frame::isKey))
        .containsExactly(true, false, false, true, false, false, true, false, false);
  }

  private static EncoderSettings settings(int layers) {
    return new EncoderSettings(1e6, Recovery.AUTO, layers, 1, Duration.ofMillis(300));
  }

  private void open(int layers) throws IOException {
    encoder = LiveEncoder.open(settings(layers), FORMAT, false, 1);
  }

  private List<Frame> frames() {
    return StreamIndex.of(stream.toByteArray()).frames();
  }

  /** Returns the rate of so many pictures. */
  private double run(int pictures, RateAdvice advice) {
    int before = stream.size();
    for (int i = 0; i < pictures; i++) {
      for (int at = 0; at < picture.capacity(); at++) {
        picture.put(at, (byte) (100 + random.nextInt(40)));
      }
      stream.writeBytes(encoder.encode(picture, pts, new Guidance(advice, HEARD, 0)).ts());
      pts += 3000;
    }
    return (stream.size() - before) * 8.0 * 30 / pictures;
  }
}
