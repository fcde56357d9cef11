package io.mendcast.simulator;

import static io.mendcast.codec.ts.TsFramer.PACKET_BYTES;
import static io.mendcast.simulator.Rig.MS;
import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.protocol.steering.DamageNews.Loss;
import io.mendcast.selection.Scheme;
import io.mendcast.selection.loss.LossModel;
import io.mendcast.simulator.LiveRig.Picture;
import io.mendcast.simulator.LiveRig.Watcher;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What a sender tells its encoder of losses, and when. */
class DamageNewsTest {
  @Test
  void lossesThatRepairMendsAreNeverTold() {
    LiveRig live = new LiveRig(LiveRig.settings().repairBudget(1), 1);
    Watcher watcher = live.addReceiver();
    live.runUntil(1);
    watcher.losing(LossModel.independent(0.05));
    live.runUntil(6);

    assertThat(live.rig.sender().stats().repairPackets()).isPositive();
    assertThat(losses(live, 0, 6)).isEmpty();
  }

  @Test
  void aLossThatThePlannerGivesUpIsToldBeforeItsTimeHasPassed() {
    // A receiver says nothing of final losses here, so only the plan can tell.
    LiveRig live =
        new LiveRig(LiveRig.settings().repairBudget(0).latency(Duration.ofSeconds(1)), 1);
    Watcher watcher = live.addOldReceiver();
    live.runUntil(2.5);
    watcher.node.inbound.cutUntil = 2520 * MS;
    live.runUntil(3.45);

    assertThat(losses(live, 2.5, 3.45))
        .isNotEmpty()
        .allMatch(loss -> loss.firstTs() == firstTs(live, 2.5));
  }

  @ParameterizedTest
  @CsvSource({"false,AUTO", "true,AUTO", "false,NONE"})
  void theStartOfAnOutageIsToldWithinTwoFramesOfItsEnd(boolean proxy, Scheme scheme) {
    LiveRig live =
        new LiveRig(LiveRig.settings().scheme(scheme).latency(Duration.ofMillis(150)), 1);
    live.rig.addProxy("proxy", "sender");
    Watcher watcher = proxy ? live.addReceiver("proxy") : live.addReceiver();
    live.runUntil(2);
    watcher.node.inbound.cutUntil = 2250 * MS;
    live.runUntil(2.34);

    assertThat(losses(live, 2, 2.34).stream().mapToLong(Loss::firstTs).min())
        .hasValue(firstTs(live, 2));
  }

  @Test
  void aPacketThatArrivesTooLateToBePlayedIsTold() {
    LiveRig live = new LiveRig(LiveRig.settings().repairBudget(0).unicastBudget(1), 1);
    Watcher watcher = live.addReceiver();
    live.runUntil(2);
    // Resends now come just after their time, and mostly before the next poll.
    live.rig.senderNode().outbound.delayNanos = 20 * MS;
    watcher.losing(LossModel.independent(0.1));
    live.runUntil(6);
    List<Loss> told = losses(live, 2, 6);

    assertThat(
            IntStream.range(firstTs(live, 2), firstTs(live, 5))
                .filter(ts -> !watcher.played.get(ts)))
        .isNotEmpty()
        .allMatch(
            ts -> told.stream().anyMatch(loss -> loss.firstTs() <= ts && ts <= loss.lastTs()));
  }

  @Test
  void aLossJustBeforeALongStallIsToldWithNoKnownStart() {
    LiveRig live = new LiveRig(LiveRig.settings().repairBudget(0).unicastBudget(0.001), 1);
    live.encoder.demand = 300e3;
    Watcher watcher = live.addReceiver();
    live.runUntil(2);
    watcher.node.inbound.cutUntil = 2020 * MS;
    live.runUntil(2.1);
    watcher.node.freezeUntil(4000 * MS);
    live.runUntil(5);

    assertThat(losses(live, 2, 5)).anyMatch(loss -> loss.firstTs() == 0);
  }

  @Test
  void aFinalLossIsToldTwiceAndThenNoMore() {
    LiveRig live = new LiveRig(LiveRig.settings().scheme(Scheme.NONE), 1);
    Watcher watcher = live.addReceiver();
    live.runUntil(2);
    watcher.node.inbound.cutUntil = 2020 * MS;
    live.runUntil(4);

    assertThat(losses(live, 2, 4)).hasSizeBetween(2, 3);
  }

  @Test
  void anOutageThatBeganBeforeAllThatPollsAskAboutHasNoKnownStart() {
    LiveRig live = new LiveRig(LiveRig.settings(), 1);
    Watcher watcher = live.addReceiver();
    live.runUntil(2);
    watcher.node.inbound.cutUntil = 3500 * MS;
    live.runUntil(4);

    assertThat(losses(live, 2, 4).get(0).firstTs()).isZero();
  }

  private static List<Loss> losses(LiveRig live, double from, double to) {
    return live.pictures(from, to)
        .flatMap(each -> each.guidance().damage().losses().stream())
        .toList();
  }

  private static int firstTs(LiveRig live, double second) {
    return live.pictures(0, second).mapToInt(Picture::bytes).sum() / PACKET_BYTES;
  }
}
