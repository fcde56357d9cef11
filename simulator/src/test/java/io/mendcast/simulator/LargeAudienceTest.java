package io.mendcast.simulator;

import static io.mendcast.simulator.Rig.MS;
import static io.mendcast.simulator.Rig.SECOND;
import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.sender.view.SenderView.Peer;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** What the sender still knows when there are too many receivers to check in. */
class LargeAudienceTest {
  private final Rig rig = new Rig(Rig.settings(), 20 * MS, 1);

  @Test
  void aProxyThatIsCutOffWithItsReceiversIsGoneAndComesBack() {
    Node north = rig.addProxy("north", "sender");
    rig.addProxy("south", "sender");
    IntStream.range(0, 110).forEach(i -> rig.addReceiver("south-" + i, 0, "south"));
    List<Viewer> cut =
        IntStream.range(0, 5).mapToObj(i -> rig.addReceiver("north-" + i, 0, "north")).toList();
    for (int tenth = 1; tenth <= 200; tenth++) {
      rig.runUntil(tenth * 100 * MS);
      assertThat(gone()).isEmpty();
    }

    north.outbound.cutUntil = 30 * SECOND;
    cut.forEach(viewer -> viewer.node.outbound.cutUntil = 30 * SECOND);
    rig.runUntil(26 * SECOND);
    assertThat(gone()).map(Peer::label).containsExactly("north:1");
    assertThat(gone().get(0).receivers()).isEqualTo(5);

    rig.runUntil(35 * SECOND);
    assertThat(gone()).isEmpty();
  }

  private List<Peer> gone() {
    return rig.sender().view(rig.now()).gone();
  }
}
