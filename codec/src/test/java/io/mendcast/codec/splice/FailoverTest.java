package io.mendcast.codec.splice;

import static io.mendcast.codec.ts.TsFramer.PACKET_BYTES;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.primitives.Bytes;
import io.mendcast.codec.StreamIndex;
import io.mendcast.codec.frames.Frame;
import io.mendcast.codec.splice.Failover.Side;
import io.mendcast.codec.ts.ProgramTables;
import io.mendcast.codec.ts.TsPacket;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;

/** Time goes in frames of 40 ms. The backup has other PIDs, another clock and a GOP of 2 s. */
class FailoverTest {
  private static final long FRAME_NANOS = 40_000_000;
  private static final int VIDEO = 0x100;
  private static final int SOUND = 0x101;

  private record Sent(int time, byte[] bytes) {
    int pid() {
      return TsPacket.pid(bytes, 0);
    }
  }

  private final MadeStream main = new MadeStream(1, VIDEO, 25, 'M');
  private final MadeStream backup = new MadeStream(7, 0x300, 50, 'B');
  private final List<Sent> out = new ArrayList<>();
  private final List<byte[]> givenByMain = new ArrayList<>();
  private final Failover failover =
      new Failover(
          (bytes, at) ->
              out.add(new Sent(this.time, Arrays.copyOfRange(bytes, at, at + PACKET_BYTES))),
          0);
  private IntPredicate mainSends = at -> true;
  private IntPredicate mainHolds = at -> false;
  private IntPredicate backupSends = at -> true;
  private UnaryOperator<byte[]> onTheWay = packet -> packet;
  private int mainBurst = 1;
  private int time;

  @Test
  void aMainInputThatIsWellGoesOutUntouched() {
    runTo(200);
    assertThat(out.stream().map(Sent::bytes)).containsExactlyElementsOf(givenByMain);
  }

  @Test
  void theBackupStartsAtOnceFromItsLastKeyFrameAndTheMainInputReturns() {
    backup.jump((1L << 33) - 200 * 3600); // It wraps while it is on air.
    mainSends = at -> at < 105 || at >= 200;
    runTo(400);

    assertThat(changes()).containsExactly("M at 0", "B at 115", "M at 325");
    assertWellSpliced();
    assertThat(marks()).hasSize(2);
    assertThat(StreamIndex.of(output()).programs()).singleElement().matches(it -> it.number() == 1);
    assertThat(out.stream().map(Sent::pid)).containsOnly(0, 0x1001, VIDEO, SOUND);
  }

  @Test
  void aClockOnAPidOfItsOwnIsMarkedBeforeTheKeyFrame() {
    backup.pcrPid = VIDEO; // Which is taken in the output.
    mainSends = at -> at < 105;
    runTo(200);

    assertWellSpliced();
    assertThat(marks()).singleElement().matches(mark -> mark.pid() == SOUND + 1);
    Sent firstFrame = frames().stream().filter(at -> at.time > 105).findFirst().orElseThrow();
    assertThat(out.indexOf(marks().get(0))).isEqualTo(out.indexOf(firstFrame) - 1);
  }

  @Test
  void theSeamOfALoopedBackupFollowsOnToo() {
    mainSends = at -> at < 60;
    runTo(150);
    backup.jump(-150 * 3600);
    runTo(300);
    assertWellSpliced();
  }

  @Test
  void aMainInputThatIsDownAtTheStartComesOnThePidsThatPlayersKnow() {
    mainSends = at -> at >= 100;
    runTo(300);

    assertThat(changes()).containsExactly("B at 50", "M at 225");
    assertWellSpliced();
    assertThat(frames().stream().map(Sent::pid)).containsOnly(0x300);
    ProgramTables tables = new ProgramTables(limit -> {}, () -> {});
    out.forEach(sent -> tables.accept(sent.bytes, 0));
    assertThat(tables.programs()).singleElement().matches(it -> it.number() == 1);
  }

  @Test
  void paddingAndTablesAreNoStream() {
    runTo(100);
    onTheWay =
        packet -> {
          if (TsPacket.pid(packet, 0) == VIDEO || TsPacket.pid(packet, 0) == SOUND) {
            TsPacket.putPid(packet, 1, TsPacket.NULL_PID);
          }
          return packet;
        };
    runTo(400);
    assertThat(changes()).containsExactly("M at 0", "B at 110");
  }

  @Test
  void anInputThatHasEndedIsNotWaitedFor() {
    mainSends = at -> at < 100;
    runTo(100);
    failover.handleEnd(Side.MAIN, time * FRAME_NANOS);
    assertThat(failover.onAir()).isEqualTo(Side.BACKUP);
  }

  @Test
  void anInputThatComesInBurstsOfSixSecondsIsWellUntilOneIsMissing() {
    mainBurst = 150;
    mainSends = at -> at < 750;
    runTo(750);
    assertThat(failover.takeovers()).isZero();
    runTo(765);
    assertThat(failover.takeovers()).isOne();
  }

  @Test
  void aMainInputThatKeepsFailingMustBeSteadyForEverLonger() {
    mainSends = at -> at % 200 < 175;
    runTo(2000);
    assertThat(changes()).containsExactly("M at 0", "B at 185", "M at 325", "B at 385");
    assertWellSpliced();
  }

  @Test
  void theBackupIsReadyAgainRightAfterAReturn() {
    mainSends = at -> at < 105 || (at >= 175 && at < 305);
    runTo(400);
    assertThat(changes()).containsExactly("M at 0", "B at 115", "M at 300", "B at 315");
  }

  @Test
  void aDeadBackupNeitherTakesOverNorKeepsTheMainInputWaiting() {
    backupSends = at -> at >= 150 && at < 260;
    mainSends = at -> at < 50 || (at >= 100 && at < 200) || at >= 255;
    runTo(400);
    assertThat(changes()).containsExactly("M at 0", "B at 210", "M at 275");
  }

  @Test
  void aMainInputMayWaitASecondForALostPartButNoLonger() {
    mainSends = at -> at < 100 || (at >= 126 && at < 200);
    mainHolds = at -> !mainSends.test(at);
    runTo(300);
    assertThat(changes()).containsExactly("M at 0", "B at 234");
  }

  @Test
  void aStallOfThisHostIsNotTheInputs() {
    runTo(100);
    time += 30;
    failover.handleWake(time * FRAME_NANOS);
    runTo(200);
    assertThat(failover.takeovers()).isZero();
  }

  @Test
  void aScrambledMainInputReturnsWithItsOwnClock() {
    onTheWay =
        packet -> {
          packet[3] |= (byte) (TsPacket.pid(packet, 0) >> 8 == 1 ? 0x80 : 0);
          return packet;
        };
    mainSends = at -> at < 105 || at >= 200;
    runTo(400);

    assertThat(failover.onAir()).isEqualTo(Side.MAIN);
    assertThat(marks()).hasSize(2);
    assertThat(TsPacket.pcr(marks().get(1).bytes, 0)).isEqualTo(marks().get(1).time * 3600L * 300);
  }

  private void runTo(int end) {
    for (; time < end; time++) {
      long nowNanos = time * FRAME_NANOS;
      for (int i = 0; time % mainBurst == 0 && i < mainBurst; i++) {
        for (byte[] packet : main.nextFrame()) {
          if (mainSends.test(time)) {
            givenByMain.add(onTheWay.apply(packet));
            failover.handlePacket(Side.MAIN, packet, 0, nowNanos);
          }
        }
      }
      for (byte[] packet : backup.nextFrame()) {
        if (backupSends.test(time)) {
          failover.handlePacket(Side.BACKUP, packet, 0, nowNanos);
        }
      }
      if (mainHolds.test(time)) {
        failover.handleHold(nowNanos);
      }
      failover.handleWake(nowNanos);
    }
  }

  private byte[] output() {
    return Bytes.concat(out.stream().map(Sent::bytes).toArray(byte[][]::new));
  }

  private List<Sent> frames() {
    return out.stream().filter(at -> MadeStream.startsFrame(at.bytes)).toList();
  }

  private List<Sent> marks() {
    return out.stream().filter(at -> TsPacket.marksDiscontinuity(at.bytes, 0)).toList();
  }

  private List<String> changes() {
    List<String> changes = new ArrayList<>();
    char last = 0;
    for (Sent frame : frames()) {
      if (MadeStream.tagOf(frame.bytes) != last) {
        last = MadeStream.tagOf(frame.bytes);
        changes.add(last + " at " + frame.time);
      }
    }
    return changes;
  }

  /**
   * Counters and times follow on, the times keep up with the clock, and changes are at key frames.
   */
  private void assertWellSpliced() {
    Map<Integer, Integer> counters = new HashMap<>();
    Map<Integer, Long> times = new HashMap<>();
    for (Sent sent : out) {
      int counter = TsPacket.continuity(sent.bytes, 0);
      Integer last = counters.put(sent.pid(), counter);
      if (last != null) {
        assertThat(counter).isEqualTo((last + (TsPacket.hasPayload(sent.bytes, 0) ? 1 : 0)) % 16);
      }
      long dts = Ticks.dts(sent.bytes);
      Long before = dts == Ticks.NONE ? null : times.put(sent.pid(), dts);
      if (before != null) {
        assertThat(Ticks.after(dts, before)).isBetween(3600L, Ticks.SECOND / 2);
      }
    }
    Sent first = frames().get(0);
    Sent last = frames().get(frames().size() - 1);
    assertThat(
            Ticks.after(Ticks.dts(last.bytes), Ticks.dts(first.bytes)) / 3600
                - (last.time - first.time))
        .isBetween(0L, 3L);
    char tag = 0;
    for (Frame frame : StreamIndex.of(output()).frames()) {
      char next = MadeStream.tagOf(out.get((int) frame.firstPacket()).bytes);
      assertThat(next == tag || frame.isKey()).isTrue();
      tag = next;
    }
  }
}
