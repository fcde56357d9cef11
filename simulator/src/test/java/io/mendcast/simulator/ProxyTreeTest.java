package io.mendcast.simulator;

import static io.mendcast.simulator.Rig.MS;
import static io.mendcast.simulator.Rig.SECOND;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.mendcast.proxy.Proxy;
import io.mendcast.proxy.ProxyStats;
import io.mendcast.sender.view.SenderStats;
import io.mendcast.testkit.Slow;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ProxyTreeTest {
  private final Rig rig = new Rig(Rig.settings().repairBudget(0.4), 20 * MS, 1);

  @Test
  void theSenderCountsAndServesItsAudienceThroughAnyDepth() {
    rig.addProxy("level-0", "sender");
    for (int level = 1; level < 6; level++) {
      rig.addProxy("level-" + level, "level-" + (level - 1));
    }
    List<Viewer> viewers = receivers(60, "level-5");
    viewers.addAll(receivers(3, "level-2"));
    viewers.addAll(receivers(2));
    viewers.forEach(viewer -> viewer.node.outbound.doubledUntil = Long.MAX_VALUE);
    rig.runUntil(10 * SECOND);

    SenderStats stats = rig.sender().stats();
    assertThat(stats.receivers()).isEqualTo(65);
    assertThat(stats.proxies()).isEqualTo(1);
    assertThat(stats.meanLoss()).isCloseTo(0.05, within(0.015));
    rig.finish();
    viewers.forEach(viewer -> assertThat(viewer.gapsSince(SECOND)).isEmpty());
  }

  @Test
  void childrenMoveOnWhenAProxyDiesEndAtTheSenderAndReturn() {
    Node first = rig.addProxy("first", "sender");
    Node second = rig.addProxy("second", "sender");
    List<Viewer> viewers = receivers(10, "first", "second");
    rig.runUntil(3 * SECOND);
    assertThat(children(first)).isEqualTo(10);

    first.kill();
    rig.runUntil(14 * SECOND);
    assertThat(children(second)).isEqualTo(10);
    assertThat(rig.sender().stats().receivers()).isEqualTo(10);

    second.kill();
    rig.runUntil(25 * SECOND);
    assertThat(rig.sender().stats().proxies()).isZero();
    assertThat(rig.sender().stats().receivers()).isEqualTo(10);

    Node reborn = rig.addProxy("first", "sender");
    rig.runUntil(28 * SECOND);
    assertThat(children(reborn)).isEqualTo(10);
    assertThat(rig.sender().stats().receivers()).as("nobody counts twice").isEqualTo(10);
    rig.finish();
    long[] gaps =
        viewers.stream()
            .flatMapToLong(viewer -> Arrays.stream(viewer.gapsSince(0)))
            .sorted()
            .toArray();
    long[] early = Arrays.stream(gaps).filter(nanos -> nanos < 10 * SECOND).toArray();
    assertHarmIsBrief(early, 3 * SECOND);
    assertHarmIsBrief(Arrays.copyOfRange(gaps, early.length, gaps.length), 14 * SECOND);
  }

  @Test
  void aLoopOfProxiesIsReportedAndItsReceiversGoToTheSender() {
    List<Node> ring =
        List.of(rig.addProxy("a", "b"), rig.addProxy("b", "c"), rig.addProxy("c", "a"));
    List<Viewer> viewers = receivers(3, "a");
    rig.runUntil(6 * SECOND);
    rig.finish();

    assertThat(ring.stream().mapToLong(node -> stats(node).loops()).sum()).isPositive();
    ring.forEach(node -> assertThat(stats(node).summariesSent()).isZero());
    viewers.forEach(viewer -> assertThat(viewer.gapsSince(2 * SECOND)).isEmpty());
  }

  @Test
  void proxiesThatPreferEachOtherStillReachTheSender() {
    rig.addProxy("a", "b", "sender");
    rig.addProxy("b", "a", "sender");
    receivers(2, "a");
    receivers(2, "b");
    rig.runUntil(15 * SECOND);

    assertThat(rig.sender().stats().receivers()).isEqualTo(4);
    assertThat(rig.sender().stats().proxies()).isEqualTo(1);
  }

  @Test
  void receiversThatFallSilentAreForgotten() {
    rig.addProxy("proxy", "sender");
    List<Viewer> viewers = receivers(3, "proxy");
    viewers.addAll(receivers(2));
    rig.runUntil(2 * SECOND);
    viewers.get(0).node.kill();
    viewers.get(4).node.kill();
    rig.runUntil(40 * SECOND);

    assertThat(rig.sender().stats().receivers()).isEqualTo(3);
  }

  @Test
  @Slow
  void withoutProxiesReportsAreThinnedButTheWorstReceiverIsHeard() {
    Rig crowd = new Rig(Rig.settings().repairBudget(0.03), 5 * MS, 2);
    List<Viewer> viewers =
        IntStream.range(0, 600).mapToObj(i -> crowd.addReceiver("viewer-" + i, 0.05)).toList();
    Viewer worst = crowd.addReceiver("worst", 0.3);
    long[] feedbackBytes = {0};
    crowd.senderNode().tap = datagram -> feedbackBytes[0] += datagram.length;
    crowd.runUntil(10 * SECOND);

    LongSummaryStatistics others =
        viewers.stream()
            .mapToLong(viewer -> viewer.receiver.stats().reportsSent())
            .summaryStatistics();
    assertThat(feedbackBytes[0]).isLessThan(crowd.sender().stats().sourceBytes() / 10);
    // It answers in nearly all of the 11 windows, as only the luckiest of the others do.
    assertThat((double) worst.receiver.stats().reportsSent())
        .isGreaterThan(Math.max(8, 2 * others.getAverage()));
  }

  private static void assertHarmIsBrief(long[] gaps, long killNanos) {
    for (long gap : gaps) {
      assertThat(gap).isBetween(killNanos - SECOND, Math.min(gaps[0], killNanos) + 2 * SECOND);
    }
  }

  private List<Viewer> receivers(int count, String... feedback) {
    List<Viewer> viewers = new ArrayList<>();
    while (viewers.size() < count) {
      viewers.add(rig.addReceiver("viewer-" + rig.random.nextLong(), 0.05, feedback));
    }
    return viewers;
  }

  private static ProxyStats stats(Node proxy) {
    return ((Proxy) proxy.engine).stats();
  }

  private static long children(Node proxy) {
    return stats(proxy).children();
  }
}
