package io.mendcast.codec.ts;

import static io.mendcast.codec.ts.TsFramer.PACKET_BYTES;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.mendcast.codec.Samples;
import io.mendcast.codec.TsWriter;
import io.mendcast.testkit.Slow;
import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PacerTest {
  private static final long MILLISECOND = 1_000_000;
  private static final long TICKS_PER_MILLISECOND = 27_000;
  private static final int PID = 0x100;

  private final TsWriter stream = new TsWriter();

  @Test
  void spreadsPacketsEvenlyBetweenReadings() {
    stream.pcr(PID, 0).filler(PID, 1).pcr(PID, 40 * TICKS_PER_MILLISECOND).filler(PID, 3);
    stream.pcr(PID, 80 * TICKS_PER_MILLISECOND);
    assertThat(times(stream.bytes()).stream().map(nanos -> nanos / MILLISECOND))
        .containsExactly(0L, 20L, 40L, 50L, 60L, 70L, 80L);
  }

  @Test
  void packetsBeforeTheFirstReadingGoAtTheRateThatFollows() {
    stream.filler(PID, 7);
    steady(PID, 5_000, 10);
    assertOnePacketAMillisecond();
  }

  @Test
  void aWrapIsNoEvent() {
    steady(PID, (300L << 33) / TICKS_PER_MILLISECOND - 100, 10);
    assertOnePacketAMillisecond();
  }

  @ParameterizedTest
  @ValueSource(longs = {-3_600_000, -400, -50, 1_500, 60_000, 3_600_000})
  void aJumpMakesNoStallAndNoBurst(long jumpMillis) {
    steady(PID, 4_000_000, 10);
    steady(PID, 4_000_400 + jumpMillis, 10);
    assertOnePacketAMillisecond();
  }

  @Test
  void anotherClockTakesOverFromOneThatStops() {
    steady(PID, 0, 10);
    steady(PID + 1, 900_000, 100);
    List<Long> times = times(stream.bytes());
    assertThat(times.get(times.size() - 1)).isCloseTo(4_400 * MILLISECOND, withinPercentage(2));
  }

  @Test
  void followsOneOfSeveralPrograms() {
    for (int i = 0; i < 200; i++) {
      stream.pcr(PID, i * 40 * TICKS_PER_MILLISECOND).filler(PID, 19);
      stream.pcr(PID + 1, (7_000 + i * 40) * TICKS_PER_MILLISECOND).filler(PID + 1, 19);
    }
    assertOnePacketAMillisecond();
  }

  @Test
  void believesASlowClockThatIsSteady() {
    for (int i = 0; i < 10; i++) {
      stream.pcr(PID, i * 2_000 * TICKS_PER_MILLISECOND).filler(PID, 1_999);
    }
    assertOnePacketAMillisecond();
  }

  @Test
  void aStillSpellTakesItsTimeAndItsFrameLeavesAtItsStart() {
    frames(0, 10);
    frames(3_360, 10);
    List<Long> times = times(stream.bytes());
    assertThat(times.get(399)).isLessThan(800 * MILLISECOND);
    assertThat(times.get(400)).isEqualTo(3_360 * MILLISECOND);
  }

  @Test
  void aStepAcrossMissingPacketsIsNoStillSpell() {
    frames(0, 10);
    frames(3_360, 10);
    byte[] ts = stream.bytes();
    TsPacket.setContinuity(ts, 400 * PACKET_BYTES, 7);
    assertThat(times(ts).get(400)).isCloseTo(400 * MILLISECOND, withinPercentage(1));
  }

  @Test
  void aStepThatTheSoundTakesTooIsNoStillSpell() {
    for (int i = 0; i < 20; i++) {
      long ticks = 90 * (40 * i + (i < 10 ? 0 : 3_000));
      stream.pes(PID, ticks, new byte[1]).pes(PID + 1, ticks, new byte[1]).filler(PID, 38);
    }
    assertOnePacketAMillisecond();
  }

  @Test
  void withoutPcrFollowsDecodingTimes() {
    for (int i = 0; i < 10; i++) {
      stream.pes(PID, (i ^ 1) * 3600 + 7200, i * 3600, new byte[1]).filler(PID, 39);
    }
    assertOnePacketAMillisecond();
  }

  @Test
  void aStuckPcrGivesWayToDecodingTimes() {
    for (int i = 0; i < 200; i++) {
      stream.pes(PID, i * 3600, new byte[1]).pcr(PID, 0).filler(PID, 38);
    }
    List<Long> times = times(stream.bytes());
    assertThat(times.get(7_000) - times.get(3_000)).isEqualTo(4_000 * MILLISECOND);
  }

  @Test
  void withoutAnyClockSendsFourMegabitsASecondAndHoldsLittle() {
    byte[] ts = stream.filler(PID, 10_000).bytes();
    List<Long> times = new ArrayList<>();
    Pacer pacer = new Pacer((bytes, offset, timeNanos) -> times.add(timeNanos));
    for (int at = 0; at < ts.length; at += PACKET_BYTES) {
      pacer.accept(ts, at);
    }
    assertThat(times).hasSizeGreaterThan(10_000 - 4096);
    assertThat(times.get(5_000)).isCloseTo(5_000 * 376_000L, withinPercentage(0.01));
  }

  @Test
  void aStreamWithNoClockCanBeGivenItsRate() {
    byte[] ts = stream.filler(PID, 10_000).bytes();
    List<Long> times = new ArrayList<>();
    Pacer pacer = new Pacer((bytes, offset, timeNanos) -> times.add(timeNanos), 2e6);
    for (int at = 0; at < ts.length; at += PACKET_BYTES) {
      pacer.accept(ts, at);
    }
    assertThat(times.get(5_000)).isCloseTo(5_000 * 752_000L, withinPercentage(0.01));
  }

  @Test
  @Slow
  void aLoopedClipKeepsItsDurationAndNeverStalls() {
    byte[] clip = Samples.media("clips/foreman_soccer_2m.ts");
    List<Long> times = times(Samples.join(clip, clip, clip));
    int packets = clip.length / PACKET_BYTES;
    assertThat(times.get(2 * packets) - times.get(packets))
        .isCloseTo(20_000 * MILLISECOND, withinPercentage(0.5));
    for (int i = 1; i < times.size(); i++) {
      assertThat(times.get(i) - times.get(i - 1)).isBetween(100_000L, 20 * MILLISECOND);
    }
  }

  private void frames(long startMillis, int count) {
    for (int i = 0; i < count; i++) {
      stream.pes(PID, (startMillis + 40 * i) * 90, new byte[1]).filler(PID, 39);
    }
  }

  private void steady(int pid, long startMillis, int readings) {
    for (int i = 0; i < readings; i++) {
      long ticks = (startMillis + 40 * i) * TICKS_PER_MILLISECOND;
      stream.pcr(pid, ticks % (300L << 33)).filler(pid, 39);
    }
  }

  private void assertOnePacketAMillisecond() {
    List<Long> times = times(stream.bytes());
    assertThat(times.get(0)).isZero();
    for (int i = 1; i < times.size(); i++) {
      assertThat(times.get(i) - times.get(i - 1)).isCloseTo(MILLISECOND, withinPercentage(0.1));
    }
  }

  private static List<Long> times(byte[] ts) {
    List<Long> times = new ArrayList<>();
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    Pacer pacer =
        new Pacer(
            (bytes, offset, timeNanos) -> {
              out.write(bytes, offset, PACKET_BYTES);
              times.add(timeNanos);
            });
    for (int at = 0; at < ts.length; at += PACKET_BYTES) {
      pacer.accept(ts, at);
    }
    pacer.finish();
    assertThat(out.toByteArray()).isEqualTo(ts);
    return times;
  }
}
