package io.mendcast.runtime.channel;

import static io.mendcast.protocol.paths.PathHealth.State.DEAD;
import static io.mendcast.protocol.paths.PathHealth.State.WORKING;
import static io.mendcast.runtime.channel.VirtualPaths.MILLI;
import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.protocol.paths.PathHealth;
import io.mendcast.runtime.channel.VirtualPaths.Link;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TwoPathsTest {
  private final Link first = new Link(0, 0);
  private final Link second = new Link(1, 1);

  @ParameterizedTest
  @CsvSource({"1, 1, 0", "1, 1, 1", "0, 1, 0", "0, 1, 1", "1, 0, 0", "1, 0, 1"})
  void eitherPathMayFailForTenSeconds(int senderPath, int receiverPath, int failing) {
    Link[] links = {first, new Link(senderPath, receiverPath)};
    VirtualPaths net = network(100, links);
    net.runFor(5000);
    links[failing].down = true;
    net.runFor(10_000);

    assertThat(net.merger.health(net.now))
        .extracting(PathHealth::state)
        .containsExactlyInAnyOrder(DEAD, WORKING);
    links[failing].down = false;
    net.runFor(1000);
    assertThat(net.merger.health(net.now)).extracting(PathHealth::state).containsOnly(WORKING);
    assertThat(net.endsIdentical()).isTrue();
  }

  @Test
  void copiesAreNeitherReplaysNorLossAndEachPathHasALossOfItsOwn() {
    second.loss = 0.2;
    second.delayNanos += 30 * MILLI;
    VirtualPaths net = network(1000, first, second);
    net.runFor(20_000);

    assertThat(net.receiver.stats().datagramsRejected()).isZero();
    assertThat(net.receiver.stats().secondSenders()).isZero();
    assertThat(net.sender.stats().receivers()).isOne();
    assertThat(net.sender.stats().meanLoss()).isLessThan(0.025);
    assertThat(net.merger.health(net.now).get(0).loss()).isBetween(0.03, 0.07);
    assertThat(net.merger.health(net.now).get(1).loss()).isBetween(0.16, 0.24);
    assertThat(net.merger.health(net.now).get(1).lagNanos()).isBetween(29 * MILLI, 31 * MILLI);
    assertThat(net.duplicator.health(net.now).get(1).loss()).isBetween(0.15, 0.25);
  }

  @Test
  void theSenderHearsOfADeadPathAndOfTheLossThatIsLeft() {
    VirtualPaths net = network(100, first, second);
    net.runFor(10_000);
    first.down = true;
    net.runFor(2500);

    assertThat(net.duplicator.health(net.now))
        .extracting(PathHealth::state)
        .containsExactly(DEAD, WORKING);
    assertThat(net.sender.stats().meanLoss()).isGreaterThan(0.03);
  }

  @Test
  void reportsLeaveAPathThatOnlyWorksDownstream() {
    first.oneWay = true;
    first.loss = 0.02;
    VirtualPaths net = network(1000, first, second);
    net.runFor(8000);

    assertThat(net.merger.health(net.now))
        .extracting(PathHealth::carriesReports)
        .containsExactly(false, true);
    assertThat(net.sender.stats().receivers()).isOne();
  }

  @Test
  void theLossOfTheFastPathDoesNotLookLikeAQueue() {
    first.loss = 0;
    second.loss = 0;
    second.delayNanos += 80 * MILLI;
    VirtualPaths net = network(1000, first, second);
    net.runFor(5000);
    first.down = true;

    for (int step = 0; step < 50; step++) {
      net.runFor(100);
      assertThat(net.sender.view(net.now).path().linkRate()).isInfinite();
    }
    assertThat(net.endsIdentical()).isTrue();
  }

  @Test
  void afterASilenceOfBothPathsTheSlowerIsNotDead() {
    second.delayNanos += 30 * MILLI;
    VirtualPaths net = network(1000, first, second);
    net.runFor(3000);
    first.down = true;
    second.down = true;
    net.runFor(1500);
    first.down = false;
    second.down = false;

    for (int step = 0; step < 20; step++) {
      net.runFor(5);
      assertThat(net.merger.health(net.now)).extracting(PathHealth::state).doesNotContain(DEAD);
    }
  }

  @Test
  void aPauseOfMulticastIsNoLossOfAPath() {
    for (Link link : new Link[] {first, second}) {
      link.loss = 0;
      link.oneWay = true;
    }
    // It pauses for 8 s, since nobody answers.
    VirtualPaths net = new VirtualPaths(1, each -> each.named(true), first, second);
    net.runFor(4000);
    assertThat(net.sender.view(net.now).path().multicasting()).isFalse();
    net.runFor(6000);

    assertThat(net.merger.health(net.now)).extracting(PathHealth::loss).containsExactly(0.0, 0.0);
  }

  @Test
  void aSinglePathIsNotListed() {
    VirtualPaths net = network(1000, first);
    net.runFor(2000);

    assertThat(net.merger.health(net.now)).isEmpty();
  }

  private static VirtualPaths network(int latencyMillis, Link... links) {
    return new VirtualPaths(1, each -> each.latency(Duration.ofMillis(latencyMillis)), links);
  }
}
