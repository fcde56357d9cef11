package io.mendcast.simulator;

import static io.mendcast.simulator.Rig.MS;
import static io.mendcast.simulator.Rig.SECOND;
import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.protocol.engine.Datagram;
import io.mendcast.protocol.message.TopUp;
import io.mendcast.protocol.wire.Key;
import io.mendcast.protocol.wire.Rejection;
import io.mendcast.protocol.wire.Wire;
import io.mendcast.selection.loss.LossModel;
import io.mendcast.sender.settings.SenderSettings;
import io.mendcast.simulator.ClipRig.Joiner;
import io.mendcast.testkit.Needs;
import io.mendcast.testkit.Slow;
import io.mendcast.testkit.TestClip;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Receivers join a ready stream with a GOP of 2 s, at the default latency of 1 s. */
class QuickStartTest {
  private static final Clip CLIP = Clip.of(TestClip.bytes());

  /** The clip has a key frame each second. */
  private static final double HALF_SPEED = 0.5;

  @ParameterizedTest
  @CsvSource({
    "0, false, 200",
    "0, true, 200",
    "0.05, false, 300",
    "0.05, true, 300",
    "0.2, false, 700"
  })
  void aJoinerHasAKeyFrameSoonAndThenTheWholeStream(double loss, boolean compact, int millis) {
    ClipRig rig = rig(Rig.settings().compact(compact));
    rig.senderNode.outbound.loss = LossModel.independent(loss).channel(7);

    List<Joiner> joiners = joinAtEachPhase(rig, loss);

    assertThat(joiners).allSatisfy(each -> assertThat(each.waitNanos).isLessThan(millis * MS));
    assertThat(joiners).allMatch(each -> loss > 0.1 || each.isWhole());
  }

  @Test
  void itWorksWithAKeyAndBehindAProxy() {
    SplittableRandom ids = new SplittableRandom(1);
    List<Key> keys = List.of(new Key(new byte[32]));
    ClipRig rig =
        new ClipRig(
            CLIP,
            HALF_SPEED,
            Rig.settings(),
            () -> Wire.sealed(() -> keys, ids::nextLong, () -> 0));
    rig.runUntil(6.5);
    Joiner joiner = rig.joinBehindProxy();
    rig.finishAt(9);

    assertThat(joiner.waitNanos).isLessThan(200 * MS);
    assertThat(joiner.isWhole()).isTrue();
  }

  @Test
  void aForgedAddressGetsLessThanWasSentInItsName() throws Rejection {
    ClipRig rig = rig(Rig.settings());
    List<byte[]> requests = new ArrayList<>();
    rig.runUntil(6.5);
    rig.senderNode.tap = requests::add;
    rig.join(0);
    rig.runUntil(7);

    long askedBytes = 0;
    long answeredBytes = 0;
    InetSocketAddress other = InetSocketAddress.createUnresolved("other", 1);
    for (byte[] request : requests) {
      if (Wire.plain().decode(request) instanceof TopUp.StartRequest) {
        askedBytes += request.length;
        rig.sender.handleDatagram(request, other, rig.now());
        rig.sender.handleWake(rig.now());
      }
      for (Datagram sent; (sent = rig.sender.pollDatagram()) != null; ) {
        answeredBytes += sent.to().equals(other) ? sent.bytes().length : 0;
      }
    }
    assertThat(answeredBytes).isPositive().isLessThan(askedBytes);
  }

  @Test
  void itCountsAsNoLossAndLeavesTheLatencyAsItIs() {
    ClipRig rig = rig(Rig.settings());
    Joiner watcher = rig.join(0);
    rig.runUntil(6.5);
    long playedBefore = watcher.receiver.stats().packetsPlayed();
    Joiner joiner = rig.join(0);
    rig.runUntil(6.8);
    long ahead = joiner.receiver.stats().packetsPlayed() - watcher.receiver.stats().packetsPlayed();
    rig.runUntil(12);

    assertThat(ahead + playedBefore).as("its backlog").isPositive();
    assertThat(joiner.receiver.stats().packetsPlayed())
        .isEqualTo(watcher.receiver.stats().packetsPlayed() + ahead);
    assertThat(joiner.receiver.stats().packetsRecovered()).isZero();
    assertThat(joiner.receiver.stats().duplicates()).isZero();
    assertThat(joiner.receiver.stats().datagramsRejected()).isZero();
    assertThat(rig.sender.stats().meanLoss()).isZero();
  }

  @Test
  void settingsThatRuleOutTopUpsRuleItOutToo() {
    for (SenderSettings.Builder settings :
        List.of(
            Rig.settings().unicastBudget(0),
            Rig.settings().repairBudget(0.25),
            Rig.settings().feedback(false))) {
      ClipRig rig = rig(settings);
      rig.runUntil(6.5);
      Joiner joiner = rig.join(0);
      rig.finishAt(9);

      assertThat(joiner.waitNanos).isGreaterThan(SECOND);
      assertThat(rig.sender.stats().unicastBytes()).isZero();
    }
  }

  @Test
  void aStatedBudgetIsKept() {
    ClipRig rig = rig(Rig.settings().unicastBudget(0.3));

    List<Joiner> joiners = joinAtEachPhase(rig, 0);

    assertThat(rig.sender.stats().unicastOverhead()).isPositive().isLessThan(0.3);
    assertThat(joiners).allMatch(Joiner::isWhole);
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 10, 20})
  void oneThatBreaksOffLeavesTheStartAsItWouldHaveBeen(int afterMillis) {
    ClipRig rig = rig(Rig.settings());
    rig.runUntil(6.5);
    Joiner joiner = rig.join(0);
    while (joiner.receiver.stats().sessions() == 0) {
      rig.runUntil(rig.now() / 1e9 + 0.001);
    }
    rig.runUntil(rig.now() / 1e9 + afterMillis / 2e3);
    rig.senderNode.outbound.cutUntil = Long.MAX_VALUE;
    rig.finishAt(10);

    assertThat(joiner.waitNanos).isEqualTo(waitWithout(HALF_SPEED, 6.5));
    assertThat(joiner.isWhole()).isTrue();
  }

  @Test
  void aLostRequestIsRepeated() {
    ClipRig rig = rig(Rig.settings());
    rig.runUntil(6.5);
    Joiner joiner = rig.join(0);
    joiner.node.outbound.cutUntil = rig.now() + 150 * MS;
    rig.finishAt(9);

    assertThat(joiner.waitNanos).isBetween(150 * MS, 400 * MS);
  }

  @Test
  void aFarReceiverNeedsFewRoundTrips() {
    ClipRig rig = new ClipRig(CLIP, 2, Rig.settings(), Wire::plain);
    rig.senderNode.outbound.delayNanos = 25 * MS;
    rig.runUntil(6.4);
    Joiner joiner = rig.join(0);
    joiner.node.outbound.delayNanos = 25 * MS;
    rig.finishAt(9);

    assertThat(joiner.waitNanos).isLessThan(500 * MS);
  }

  @ParameterizedTest
  @ValueSource(ints = {40, 100})
  void aCrowdTakesOnlyWhatTheBudgetHasToSpare(int size) {
    ClipRig rig = rig(Rig.settings());
    Joiner watcher = rig.join(0.1);
    rig.runUntil(6.5);
    List<Joiner> crowd = Stream.generate(() -> rig.join(0)).limit(size).toList();
    rig.finishAt(10);

    assertThat(crowd).filteredOn(each -> each.waitNanos < SECOND).hasSizeBetween(1, 8);
    long usualNanos = waitWithout(HALF_SPEED, 6.5);
    assertThat(crowd).allMatch(each -> each.waitNanos <= usualNanos && each.isWhole());
    assertThat(watcher.isWhole()).isTrue();
    assertThat(rig.sender.stats().unicastOverhead()).isLessThan(1.5);
  }

  @ParameterizedTest
  @CsvSource({"1.3, true", "2, true", "10, true", "2, false", "4, false", "10, false"})
  void onASlowLinkThoseWhoWatchLoseNothing(double timesTheStream, boolean stated) {
    double rate = timesTheStream * HALF_SPEED * CLIP.plainRate();
    SenderSettings.Builder settings = stated ? Rig.settings().linkRate(rate) : Rig.settings();
    ClipRig rig = new ClipRig(CLIP.evenlyPaced(), HALF_SPEED, settings, Wire::plain);
    rig.network.narrow(rig.senderNode.host, new Bottleneck(rate, Duration.ofMillis(100)));
    Joiner watcher = rig.join(0.02);

    List<Joiner> joiners = joinAtEachPhase(rig, 0);

    assertThat(watcher.isWhole()).isTrue();
    assertThat(joiners).allMatch(Joiner::isWhole);
    if (timesTheStream == 10) {
      assertThat(joiners).allSatisfy(each -> assertThat(each.waitNanos).isLessThan(500 * MS));
    }
  }

  @Test
  void aKeyFrameThatIsLongPastIsNotSent() {
    ClipRig rig = new ClipRig(CLIP, 0.1, Rig.settings(), Wire::plain);
    rig.runUntil(18);
    Joiner late = rig.join(0);
    rig.runUntil(19);
    assertThat(rig.sender.stats().unicastBytes()).isZero();

    rig.runUntil(24);
    Joiner early = rig.join(0);
    rig.finishAt(26);
    assertThat(late.waitNanos).isGreaterThan(SECOND);
    assertThat(early.waitNanos).isLessThan(300 * MS);
  }

  @Slow
  @ParameterizedTest
  @ValueSource(
      strings = {
        "h264_ac3_dvb_1080i",
        "h264_aac_576p",
        "mpeg2_dvb_576i",
        "audio_only_ac3",
        "h264_576i_cc_errors"
      })
  void broadcastsStartSoonToo(String name) throws IOException {
    Clip clip = Clip.of(Files.readAllBytes(Needs.media("ts/" + name + ".ts")));
    ClipRig rig = new ClipRig(clip, 1, Rig.settings(), Wire::plain);
    rig.runUntil(5.3);
    Joiner joiner = rig.join(0);
    rig.finishAt(7);

    assertThat(joiner.waitNanos).isLessThan(500 * MS);
    assertThat(joiner.isWhole()).isTrue();
  }

  private static ClipRig rig(SenderSettings.Builder settings) {
    return new ClipRig(CLIP, HALF_SPEED, settings, Wire::plain);
  }

  /** Each comes a quarter of a second later in its GOP than the one before. */
  private static List<Joiner> joinAtEachPhase(ClipRig rig, double loss) {
    List<Joiner> joiners = new ArrayList<>();
    for (int i = 0; i < 8; i++) {
      rig.runUntil(5 + 2.25 * i);
      joiners.add(rig.join(loss));
    }
    rig.finishAt(25);
    return joiners;
  }

  private static long waitWithout(double speed, double joinSeconds) {
    ClipRig rig = new ClipRig(CLIP, speed, Rig.settings().unicastBudget(0), Wire::plain);
    rig.runUntil(joinSeconds);
    Joiner joiner = rig.join(0);
    rig.finishAt(joinSeconds + 4);
    return joiner.waitNanos;
  }
}
