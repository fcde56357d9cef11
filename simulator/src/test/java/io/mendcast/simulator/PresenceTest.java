package io.mendcast.simulator;

import static io.mendcast.simulator.Rig.MS;
import static io.mendcast.simulator.Rig.SECOND;
import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.selection.loss.LossModel;
import io.mendcast.sender.view.SenderView;
import io.mendcast.sender.view.SenderView.Peer;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The sender knows who is watching, directly and behind one or two levels of proxies. */
class PresenceTest {
  private static final int TYPE_AT = 6;
  private static final int CHECK_IN = 37;
  private static final int RELAY = 38;

  private final Rig rig = new Rig(Rig.settings(), 20 * MS, 1);

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 2})
  void oneThatHearsNoStreamIsGoneWithinSecondsAndBackAtOnce(int levels) {
    String[] feedback = proxies(levels);
    rig.addReceiver("hall", 0, feedback);
    Viewer kitchen = rig.addReceiver("kitchen", 0, feedback);
    rig.runUntil(4 * SECOND);
    assertThat(names(view().receivers())).containsExactlyInAnyOrder("hall", "kitchen");

    kitchen.node.inbound.cutUntil = 60 * SECOND;
    rig.runUntil(10_500 * MS);
    assertThat(names(view().gone())).containsExactly("kitchen");
    assertThat(names(view().receivers())).containsExactly("hall");

    rig.runUntil(59 * SECOND);
    assertThat(view().gone().get(0).silence().toSeconds()).isBetween(55L, 59L);
    assertThat(rig.sender().stats().receivers()).isEqualTo(1);
    assertThat(rig.sender().stats().receiversGone()).isEqualTo(1);

    rig.runUntil(61 * SECOND);
    assertThat(view().gone()).isEmpty();
    assertThat(names(view().receivers())).containsExactlyInAnyOrder("hall", "kitchen");
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 2})
  void oneThatSaysGoodbyeLeavesTheAudienceAndIsNotMissed(int levels) {
    String[] feedback = proxies(levels);
    rig.addReceiver("hall", 0, feedback);
    Viewer kitchen = rig.addReceiver("kitchen", 0.03, feedback);
    rig.runUntil(6 * SECOND);
    assertThat(rig.sender().guidance(rig.now()).damage().receivers()).isEqualTo(2);

    stop(kitchen.node);
    rig.runUntil(6050 * MS);
    assertThat(names(view().receivers())).containsExactly("hall");

    rig.runUntil((7 + levels) * SECOND);
    assertThat(rig.sender().stats().meanLoss()).isZero();
    assertThat(rig.sender().guidance(rig.now()).damage().receivers()).isEqualTo(1);
    rig.runUntil(50 * SECOND);
    assertThat(view().gone()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(ints = {500, 8000})
  void aRestartTakesThePlaceOfTheOneThatDied(int afterMillis) {
    Viewer first = rig.addReceiver("kitchen", 0);
    rig.runUntil(3 * SECOND);
    first.node.kill();
    rig.runUntil(3 * SECOND + afterMillis * MS);

    rig.addReceiver("kitchen", 0);
    rig.runUntil(15 * SECOND);

    assertThat(view().gone()).isEmpty();
    assertThat(names(view().receivers())).containsExactly("kitchen");
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 2})
  void lossInBothDirectionsAndAStallOfTheSenderAreNotTakenForAnOutage(int levels) {
    String[] feedback = proxies(levels);
    rig.addReceiver("hall", 0, feedback);
    Viewer lossy = rig.addReceiver("garden", 0.33, feedback);
    lossy.node.outbound.loss = LossModel.independent(0.33).channel(7);
    for (int tenth = 1; tenth < 900; tenth++) {
      rig.runUntil(tenth * 100 * MS);
      if (tenth == 300 && levels == 0) {
        rig.senderNode().freezeUntil(40 * SECOND);
      }
      assertThat(view().gone()).isEmpty();
    }
  }

  @Test
  void aProxyThatDiesIsGoneButNotThoseWhoMoveToAnother() {
    Node first = rig.addProxy("first", "sender");
    Node second = rig.addProxy("second", "sender");
    rig.addReceiver("hall", 0, "first", "second");
    rig.runUntil(5 * SECOND);

    first.kill();
    rig.runUntil(12 * SECOND);
    assertThat(view().gone()).map(Peer::label).containsExactly("first:1");
    assertThat(names(view().receivers())).containsExactly("hall");

    stop(second);
    rig.runUntil(25 * SECOND);
    assertThat(view().gone()).map(Peer::label).containsExactly("first:1");
    assertThat(view().receivers()).map(Peer::proxied).containsExactly(false);
  }

  @Test
  void aRestartedSenderLearnsTheNamesAgain() {
    rig.addReceiver("hall", 0, proxies(1));
    rig.addReceiver("kitchen", 0);
    rig.runUntil(4 * SECOND);

    rig.restartSender();
    rig.runUntil(8 * SECOND);

    assertThat(names(view().receivers())).containsExactlyInAnyOrder("hall", "kitchen");
  }

  @Test
  void aLargeAudienceDoesNotCheckInButTheWorstAreAskedForTheirNames() {
    String[] feedback = proxies(1);
    rig.addReceiver("worst", 0.3);
    IntStream.range(0, 60).forEach(i -> rig.addReceiver("direct-" + i, 0));
    IntStream.range(0, 60).forEach(i -> rig.addReceiver("proxied-" + i, 0, feedback));
    int[] extra = {0};
    rig.senderNode().tap =
        datagram -> extra[0] += datagram[TYPE_AT] == CHECK_IN || datagram[TYPE_AT] == RELAY ? 1 : 0;

    rig.runUntil(15 * SECOND);

    assertThat(extra[0]).isEqualTo(1);
    assertThat(view().receivers().get(0).name()).isEqualTo("worst");
    assertThat(view().gone()).isEmpty();
  }

  /** Returns the feedback addresses of a receiver behind a new chain of proxies. */
  private String[] proxies(int levels) {
    for (int level = 0; level < levels; level++) {
      rig.addProxy("proxy-" + level, level == 0 ? "sender" : "proxy-" + (level - 1));
    }
    return levels == 0 ? new String[0] : new String[] {"proxy-" + (levels - 1)};
  }

  private static void stop(Node node) {
    node.whenRunning(node.engine::handleStop);
    node.kill();
  }

  private SenderView view() {
    return rig.sender().view(rig.now());
  }

  private static List<String> names(List<Peer> peers) {
    return peers.stream().map(Peer::label).toList();
  }
}
