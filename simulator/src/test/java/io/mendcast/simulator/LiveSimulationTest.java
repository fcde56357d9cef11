package io.mendcast.simulator;

import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.codec.frames.FrameType;
import io.mendcast.concealment.pes.Mending;
import io.mendcast.encoder.LiveEncoder;
import io.mendcast.encoder.settings.EncoderSettings;
import io.mendcast.encoder.settings.Recovery;
import io.mendcast.protocol.steering.Guidance;
import io.mendcast.selection.Scheme;
import io.mendcast.selection.loss.LossModel;
import io.mendcast.sender.settings.SenderSettings;
import io.mendcast.simulator.picture.SourceJudge;
import io.mendcast.simulator.picture.SourceVideo;
import io.mendcast.testkit.Needs;
import io.mendcast.testkit.Slow;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import java.util.function.IntPredicate;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Slow
class LiveSimulationTest {
  private static final Duration LATENCY = Duration.ofMillis(100);

  @Test
  void ffmpegShowsTheOtherLaneAfterALostKeyFrame() throws IOException {
    assertThat(exactShareOfTwoLanes(false, frame -> frame != 30)).isEqualTo(0.75);
  }

  @ParameterizedTest
  @CsvSource({"0", "1"})
  void ffmpegShowsEveryFrameOfASeparateLaneThatArrivesAlone(int lane) throws IOException {
    assertThat(exactShareOfTwoLanes(true, frame -> frame % 2 == lane)).isEqualTo(0.5);
  }

  private static double exactShareOfTwoLanes(boolean separate, IntPredicate arrives)
      throws IOException {
    Needs.library("libx264.so.164");
    Needs.ffmpegDecoders("h264");
    EncoderSettings turns = new EncoderSettings(4e5, Recovery.NONE, 1, 2, LATENCY, true);
    EncoderSettings settings = separate ? turns.withSeparateLanes() : turns;
    ByteArrayOutputStream sent = new ByteArrayOutputStream();
    ByteArrayOutputStream arrived = new ByteArrayOutputStream();
    try (SourceVideo source =
            SourceVideo.made(List.of("-f", "lavfi", "-i", "testsrc2=s=160x120:d=2:r=30"));
        LiveEncoder encoder = LiveEncoder.open(settings, source.format(), false, 1)) {
      ByteBuffer picture = ByteBuffer.allocateDirect(source.format().bytes());
      for (int frame = 0; frame < source.frames(); frame++) {
        source.read(frame, picture);
        byte[] ts = encoder.encode(picture, source.ticks(frame), Guidance.NONE).ts();
        sent.writeBytes(ts);
        arrived.write(ts, 0, arrives.test(frame) ? ts.length : 0);
      }
      return new SourceJudge(source, sent.toByteArray())
          .judge(arrived.toByteArray())
          .framesIntact();
    }
  }

  @Test
  void framesAreConfirmedEvenWithoutRoundsOfRepair() throws IOException {
    Needs.library("libx264.so.164");
    Needs.ffmpeg();
    try (SourceVideo source =
        SourceVideo.made(List.of("-f", "lavfi", "-i", "testsrc2=s=160x120:d=2:r=30"))) {
      SenderSettings sender =
          SenderSettings.builder(Scenario.GROUP)
              .latency(LATENCY)
              .scheme(Scheme.NONE)
              .encodedRate(4e5)
              .build();
      LiveSimulation.Outcome outcome =
          new LiveSimulation(
                  source,
                  new EncoderSettings(4e5, Recovery.RPS_ACK, 1, 1, LATENCY),
                  sender,
                  1,
                  NetworkConditions.lan(NetworkConditions.Loss.of(LossModel.independent(0))),
                  0)
              .run(1, share -> {});

      assertThat(outcome.stream().index().frames())
          .filteredOn(frame -> frame.type() == FrameType.I)
          .hasSizeBetween(1, 6);
    }
  }

  /** A decoder holds under 16 of the larger pictures, so some are long-term references. */
  @ParameterizedTest
  @CsvSource({
    "176:130,RPS_NACK,3,1,0.7",
    "176:130,RPS_ACK,1,1,0.8",
    "176:130,NONE,1,2,0.3",
    "1024:544,RPS_NACK,1,1,0.6"
  })
  void ffmpegDecodesExactlyEveryFrameThatTheLossesDoNotReach(
      String size, Recovery recovery, int layers, int lanes, double intact) throws IOException {
    Needs.library("libx264.so.164");
    Needs.ffmpegDecoders("h264");
    try (SourceVideo source =
        SourceVideo.made(List.of("-f", "lavfi", "-i", "testsrc2=s=160x120:d=2:r=30,pad=" + size))) {
      LiveSimulation.Outcome outcome =
          new LiveSimulation(
                  source,
                  new EncoderSettings(4e5, recovery, layers, lanes, LATENCY),
                  SenderSettings.builder(Scenario.GROUP)
                      .latency(LATENCY)
                      .repairBudget(0)
                      .encodedRate(4e5)
                      .build(),
                  1,
                  NetworkConditions.lan(NetworkConditions.Loss.of(new LossModel(0.06, 2))),
                  0)
              .run(2, share -> {});
      ReceivedClip received = outcome.result().pictures().get(0);
      SourceJudge judge = new SourceJudge(source, outcome.stream().bytes());
      byte[] concealed = received.concealed(LATENCY, new Mending(Mending.MotionSources.ALL));

      assertThat(judge.judge(outcome.stream().bytes()).psnr()).isGreaterThan(33);
      assertThat(received.framesIntact()).isBetween(intact, 0.99);
      assertThat(judge.judge(concealed).framesIntact())
          .isGreaterThan(received.framesIntact() - 1e-9);
    }
  }
}
