package io.mendcast.simulator;

import static io.mendcast.simulator.Rig.MS;
import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.receiver.Receiver;
import io.mendcast.receiver.ReceiverSettings;
import io.mendcast.selection.loss.LossModel;
import io.mendcast.sender.settings.SenderSettings;
import io.mendcast.testkit.Slow;
import java.time.Duration;
import java.util.List;
import java.util.stream.LongStream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.ShrinkingMode;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

/** Top-ups must not lose what parity alone delivers. */
class TopUpsNoWorseTest {
  private static final int PACKET_BITS = 7 * 188 * Byte.SIZE;

  @Property(tries = 10, seed = "1", shrinking = ShrinkingMode.OFF)
  void atAnyLatencyMtuAndRate(
      @ForAll("latencies") int latencyMillis,
      @ForAll @IntRange(min = 576, max = 1500) int mtu,
      @ForAll @IntRange(min = 1, max = 20) int megabits) {
    SenderSettings.Builder settings = settings(latencyMillis).mtu(mtu, 28);

    assertThat(leftOut(settings.autoUnicastBudget(), megabits, 1000))
        .isLessThanOrEqualTo(leftOut(settings.unicastBudget(0), megabits, 1000));
  }

  @Provide
  Arbitrary<Integer> latencies() {
    return Arbitraries.of(100, 300, 1000, 3000, 10_000);
  }

  @Test
  @Slow
  void whenTheLatencyOutlastsTheStream() {
    assertThat(leftOut(settings(10_000).unicastBudget(1.5), 20, 15_000)).isZero();
    assertThat(leftOut(settings(10_000).unicastBudget(1.5).mtu(576, 28), 20, 15_000)).isZero();
  }

  @Test
  @Slow
  void onALinkWhoseShortQueueOverflows() {
    for (int receivers : new int[] {1, 8}) {
      assertThat(intactOnNarrowLink(Rig.settings(), receivers))
          .isGreaterThan(intactOnNarrowLink(Rig.settings().unicastBudget(0), receivers) - 0.02);
    }
  }

  private static SenderSettings.Builder settings(int latencyMillis) {
    return Rig.settings().repairBudget(0.6).latency(Duration.ofMillis(latencyMillis));
  }

  /** Returns how many packets a receiver that loses 30% leaves out, beside two that lose none. */
  private static long leftOut(SenderSettings.Builder settings, int megabits, int packets) {
    long intervalNanos = PACKET_BITS * MS / 1000 / megabits;
    Rig rig = new Rig(settings, intervalNanos, 1);
    addReceiver(rig, "first", 0);
    addReceiver(rig, "second", 0);
    Receiver bad = addReceiver(rig, "bad", 0.3);
    rig.runUntil(packets * intervalNanos);
    rig.finish();
    assertThat(bad.stats().packetsPlayed()).isPositive();
    return bad.stats().packetsLeftOut();
  }

  /** A {@link Viewer} would take the short packets of a small MTU for corrupt. */
  private static Receiver addReceiver(Rig rig, String name, double loss) {
    Receiver receiver =
        new Receiver(
            new ReceiverSettings(List.of()), new SharedWire(false), rig.random.nextLong(), 0);
    Node node = rig.add(name, receiver, packet -> {});
    node.inbound.loss = LossModel.independent(loss).channel(rig.random.nextLong());
    rig.network.join(node.host, node.inbound);
    return receiver;
  }

  private static double intactOnNarrowLink(SenderSettings.Builder settings, int receivers) {
    Clip clip = RepairTest.clip();
    NetworkConditions network =
        NetworkConditions.lan(NetworkConditions.Loss.of(LossModel.independent(0.05)))
            .withLink(1.25 * clip.plainRate(), Duration.ofMillis(20));
    Scenario scenario = new Scenario(clip, settings.build(), receivers, network, 0, false);
    return LongStream.range(0, 6)
        .mapToDouble(seed -> Simulation.run(scenario, seed, done -> {}).framesIntact())
        .average()
        .orElseThrow();
  }
}
