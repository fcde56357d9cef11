package io.mendcast.runtime.channel;

import static io.mendcast.protocol.paths.PathHealth.State.DEAD;
import static io.mendcast.protocol.paths.PathHealth.State.WORKING;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.primitives.Bytes;
import io.mendcast.codec.ts.TsFramer;
import io.mendcast.codec.ts.TsMuxer;
import io.mendcast.codec.ts.TsPacket;
import io.mendcast.protocol.paths.PathHealth;
import io.mendcast.protocol.steering.DamageNews;
import io.mendcast.protocol.steering.Encoded;
import io.mendcast.protocol.steering.Guidance;
import io.mendcast.runtime.channel.VirtualPaths.Link;
import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Two paths that each carry one lane of a stream with sound, at the rate that the sender advises.
 */
class LanePathsTest {
  private static final double BITRATE = 2e6;
  private static final int FRAME_MILLIS = 40;
  private static final int VIDEO_PID = 0x100;

  private final List<Link> links = List.of(new Link(0, 0), new Link(1, 1));
  private final TsMuxer muxer = new TsMuxer(0x1B, new TsMuxer.Sound(0x0F, 0xC0, ""));
  private final List<byte[]> frames = new ArrayList<>();
  private final List<DamageNews.Loss> toldOfLosses = new ArrayList<>();
  private VirtualPaths net;

  @ParameterizedTest
  @CsvSource({"true, false", "false, false", "true, true"})
  void bothPathsBringEverythingInSixtyPercentOfTheRateEach(boolean feedback, boolean compact) {
    start(feedback, compact);
    links.get(1).delayNanos += 50 * VirtualPaths.MILLI;
    stream(10);

    assertThat(finish()).isEqualTo(Bytes.concat(frames.toArray(byte[][]::new)));
    assertThat(toldOfLosses).isEmpty();
    assertWithinRate(10);
    assertThat(net.output().length * 8.0 / 10).isGreaterThan(0.8 * BITRATE);
  }

  @ParameterizedTest
  @CsvSource({"0, true, false", "1, true, false", "0, false, false", "1, true, true"})
  void eitherPathAloneBringsItsLaneAndAllElse(int living, boolean feedback, boolean compact) {
    start(feedback, compact);
    links.get(1 - living).down = true;
    stream(10);

    assertThat(net.merger.health(net.now).get(living).loss()).isZero();
    assertThat(finish()).isEqualTo(laneAndAllElse(living));
    assertWithinRate(10);
  }

  @Test
  void aPathsParityRepairsItsLaneWithoutTheOther() {
    start(true, false);
    links.get(0).down = true;
    links.get(1).loss = 0.01;
    stream(30);

    double sent = laneAndAllElse(1).length;
    assertThat(1 - finish().length / sent).isLessThan(0.005);
    assertThat(net.receiver.stats().packetsRecovered()).isGreaterThan(15);
  }

  @Test
  void eachPathShowsItsOwnLoss() {
    start(true, false);
    links.get(1).loss = 0.1;
    stream(15);

    assertThat(net.merger.health(net.now).get(0).loss()).isZero();
    assertThat(net.merger.health(net.now).get(1).loss()).isBetween(0.07, 0.13);
    assertThat(net.duplicator.health(net.now).get(1).loss()).isBetween(0.07, 0.13);
  }

  @Test
  void theEncoderHearsOfADeadPathsLaneOnlyOnceThePathIsBack() {
    start(true, false);
    stream(3);
    links.get(0).down = true;
    stream(2);
    toldOfLosses.clear();
    stream(5);

    assertThat(toldOfLosses).isEmpty();
    assertThat(net.duplicator.health(net.now))
        .extracting(PathHealth::state)
        .containsExactly(DEAD, WORKING);

    links.get(0).down = false;
    stream(2);

    assertThat(toldOfLosses).isNotEmpty();
  }

  @Test
  void aReceiverWithOneInterfaceGetsItsLaneAndIsNoLossOfItsPath() {
    links.get(0).loss = 0;
    Link unheard = new Link(1, 0);
    unheard.down = true;
    net = new VirtualPaths(1, all -> all.encodedRate(BITRATE).splitLanes(2), links.get(0), unheard);
    stream(10);

    assertThat(net.duplicator.health(net.now).get(0).state()).isEqualTo(WORKING);
    assertThat(net.duplicator.health(net.now).get(0).loss()).isNull();
    assertThat(finish()).isEqualTo(laneAndAllElse(0));
  }

  private void start(boolean feedback, boolean compact) {
    links.forEach(link -> link.loss = 0);
    net =
        new VirtualPaths(
            1,
            all -> all.encodedRate(BITRATE).splitLanes(2).feedback(feedback).compact(compact),
            links.toArray(Link[]::new));
  }

  private void stream(int seconds) {
    for (int left = seconds * 1000 / FRAME_MILLIS; left > 0; left--) {
      Guidance guidance = net.sender.guidance(net.now);
      toldOfLosses.addAll(guidance.damage().losses());
      long ticks = 90L * FRAME_MILLIS * frames.size();
      muxer.addSound(new byte[640], ticks);
      muxer.writeTables(ticks, false);
      double bytes = Math.min(BITRATE, guidance.rate().streamRate()) / 8000 * FRAME_MILLIS;
      byte[] picture = new byte[(int) (bytes * 184 / 188) - 850];
      IntStream.range(0, picture.length).forEach(at -> picture[at] = (byte) (at | 0x80));
      muxer.writePicture(picture, ticks, false);
      byte[] ts = muxer.take();
      net.sender.handleEncoded(new Encoded(ts, 1, false, frames.size() % 2), net.now);
      frames.add(ts);
      net.runFor(FRAME_MILLIS);
    }
  }

  private byte[] finish() {
    net.sender.handleEndOfInput(net.now);
    net.runFor(1000);
    return net.output();
  }

  private byte[] laneAndAllElse(int lane) {
    ByteArrayOutputStream kept = new ByteArrayOutputStream();
    for (int frame = 0; frame < frames.size(); frame++) {
      byte[] ts = frames.get(frame);
      for (int at = 0; at < ts.length; at += TsFramer.PACKET_BYTES) {
        if (frame % 2 == lane || TsPacket.pid(ts, at) != VIDEO_PID) {
          kept.write(ts, at, TsFramer.PACKET_BYTES);
        }
      }
    }
    return kept.toByteArray();
  }

  private void assertWithinRate(int seconds) {
    assertThat(links).allMatch(link -> link.frameBytes * 8.0 / seconds < 0.6 * BITRATE);
  }
}
