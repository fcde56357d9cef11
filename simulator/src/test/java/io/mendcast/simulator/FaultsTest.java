package io.mendcast.simulator;

import static io.mendcast.simulator.Rig.MS;
import static io.mendcast.simulator.Rig.SECOND;
import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.protocol.engine.Engine;
import io.mendcast.testkit.Slow;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.openjdk.jol.info.GraphLayout;

/** {@code -Dfaults.seeds=10000} and {@code -Dfaults.hours=72} make the long runs. */
class FaultsTest {
  private static final double BUDGET = 0.5;

  /** The stream has no frames; this stands for its GOP. */
  private static final long GOP_NANOS = SECOND;

  static {
    for (String option : List.of("magicFieldOffset", "skipDynamicAttach", "skipHotspotSAAttach")) {
      System.setProperty("jol." + option, "true");
    }
  }

  @Test
  @Slow
  void anyMixOfFaultsLeavesOutputSoundAndDeliveryRecovers() {
    long first = Long.getLong("faults.first", 1);
    List<String> failures = new ArrayList<>();
    for (long seed = first; seed < first + Long.getLong("faults.seeds", 100); seed++) {
      try {
        survive(seed);
      } catch (AssertionError | RuntimeException failure) {
        failures.add("seed " + seed + ": " + failure);
      }
    }
    assertThat(failures).isEmpty();
  }

  @Test
  @Slow
  void latencyStaysPutWhileClocksDriftAndEveryCounterWraps() {
    Rig rig = new Rig(Rig.settings().repairBudget(1), 50 * MS, 1);
    List<Viewer> viewers = List.of(rig.addReceiver("fast", 0.02), rig.addReceiver("slow", 0.02));
    viewers.get(0).node.drift = 200e-6;
    viewers.get(1).node.drift = -200e-6;
    rig.runUntil(60 * SECOND);
    long bytesAtFirst = heldBytes(rig.sender()) + heldBytes(viewers.get(0).receiver);

    rig.runUntil(Long.getLong("faults.hours", 2) * 3600 * SECOND);

    assertThat(heldBytes(rig.sender()) + heldBytes(viewers.get(0).receiver))
        .isLessThan(2 * bytesAtFirst);
    rig.finish();
    for (Viewer viewer : viewers) {
      assertThat(viewer.gapsSince(0)).isEmpty();
      assertThat(viewer.shortestDelayNanos).isGreaterThan(995 * MS);
      assertThat(viewer.longestDelayNanos).isLessThan(1005 * MS);
    }
  }

  @Test
  void aRestartOfTheSenderLosesNothingThatTheNewOneSends() {
    Rig rig = new Rig(Rig.settings(), 10 * MS, 2);
    Viewer viewer = rig.addReceiver("viewer", 0.05);
    rig.runUntil(3 * SECOND);
    rig.restartSender();
    rig.runUntil(6 * SECOND);
    rig.finish();

    assertThat(viewer.gapsSince(3 * SECOND)).isEmpty();
    assertThat(viewer.receiver.stats().sessions()).isEqualTo(2);
  }

  @Test
  void multicastThatWifiHoldsBackIsStillRepairedAndPlayedEvenly() {
    Rig rig = new Rig(Rig.settings(), 5 * MS, 3);
    Viewer viewer = rig.addReceiver("viewer", 0.02);
    viewer.node.inbound.heldUntil = Long.MAX_VALUE;
    rig.runUntil(20 * SECOND);
    rig.finish();

    assertThat(viewer.gapsSince(2 * SECOND)).isEmpty();
    assertThat(viewer.longestDelayNanos - viewer.shortestDelayNanos).isLessThan(10 * MS);
  }

  @Test
  void aStallOfMorePacketsThanOneReportHoldsIsRepaired() {
    Rig rig = new Rig(Rig.settings(), 50_000, 4);
    Viewer viewer = rig.addReceiver("viewer", 0.01);
    rig.runUntil(SECOND);
    viewer.node.inbound.cutUntil = 1100 * MS;
    rig.runUntil(1100 * MS);
    viewer.node.freezeUntil(1400 * MS);
    rig.runUntil(2 * SECOND);
    rig.finish();

    assertThat(viewer.gapsSince(0)).isEmpty();
  }

  private static void survive(long seed) {
    SplittableRandom dice = new SplittableRandom(seed);
    Rig rig =
        new Rig(
            Rig.settings()
                .repairBudget(BUDGET)
                .latency(Duration.ofMillis(dice.nextLong(500, 1500))),
            20 * MS,
            seed);
    boolean proxied = dice.nextBoolean();
    Node proxy = rig.addProxy("proxy", "sender");
    List<Viewer> viewers = new ArrayList<>();
    Runnable join =
        () -> {
          Viewer viewer =
              rig.addReceiver(
                  "viewer-" + viewers.size(),
                  0.02,
                  proxied ? new String[] {"proxy"} : new String[0]);
          viewer.node.drift = dice.nextDouble(-200e-6, 200e-6);
          viewers.add(viewer);
        };
    join.run();
    join.run();

    long calmNanos = 0;
    for (int faults = dice.nextInt(1, 7); faults > 0; faults--) {
      rig.runUntil(rig.now() + dice.nextLong(100 * MS, 2 * SECOND));
      Node victim = viewers.get(dice.nextInt(viewers.size())).node;
      long until =
          rig.now() + (dice.nextInt(100) == 0 ? 300 * SECOND : dice.nextLong(50 * MS, 3 * SECOND));
      switch (dice.nextInt(11)) {
        case 0 -> rig.restartSender();
        case 1 -> join.run();
        case 2 -> victim.inbound.cutUntil = victim.outbound.cutUntil = until;
        case 3 ->
            viewers.forEach(
                each -> each.node.inbound.cutUntil = each.node.outbound.cutUntil = until);
        case 4 -> victim.freezeUntil(until);
        case 5 -> rig.senderNode().freezeUntil(until);
        case 6 -> victim.inbound.shuffledUntil = victim.outbound.shuffledUntil = until;
        case 7 -> victim.inbound.doubledUntil = victim.outbound.doubledUntil = until;
        case 8 -> victim.inbound.burstyUntil = victim.outbound.burstyUntil = until;
        case 9 -> victim.inbound.heldUntil = until;
        default -> proxy.freezeUntil(until);
      }
      calmNanos = Math.max(calmNanos, until);
    }
    rig.runUntil(calmNanos + 4 * SECOND);
    if (seed % 10 == 0) {
      assertThat(heldBytes(rig.sender())).isLessThan(1_000_000);
      assertThat(heldBytes(viewers.get(0).receiver)).isLessThan(2_000_000);
    }
    rig.finish();

    // Output is whole from the latency plus a GOP on: so is all that was sent from a GOP on.
    for (Viewer viewer : viewers) {
      assertThat(viewer.gapsSince(calmNanos + GOP_NANOS)).as("gaps after %s", calmNanos).isEmpty();
      assertThat(viewer.receiver.isFinished()).isTrue();
    }
    rig.senders()
        .forEach(sender -> assertThat(sender.stats().repairOverhead()).isLessThanOrEqualTo(BUDGET));
  }

  private static long heldBytes(Engine engine) {
    return GraphLayout.parseInstance(engine).totalSize();
  }
}
