package io.mendcast.simulator;

import static io.mendcast.simulator.Rig.MS;
import static io.mendcast.simulator.Rig.SECOND;
import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.protocol.wire.Wire;
import io.mendcast.receiver.Receiver;
import io.mendcast.receiver.ReceiverSettings;
import io.mendcast.sender.path.PathView;
import io.mendcast.sender.settings.SenderSettings;
import java.time.Duration;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A stream of 2.2 Mbit/s on a wire of a stated rate, and two viewers that hear no multicast. */
class CopiesOnNarrowLinkTest {
  @ParameterizedTest
  @CsvSource({
    "3e6, false, 0",
    "3e6, true, 0",
    "5.5e6, false, 1",
    "5.5e6, true, 1",
    "9e6, false, 2"
  })
  void copiesTakeOnlyTheRoomThatTheGroupLeaves(double linkRate, boolean budgeted, int copies) {
    SenderSettings.Builder settings = Rig.settings().named(true).compact(false).linkRate(linkRate);
    Rig rig = new Rig(budgeted ? settings.unicastBudget(3) : settings, 5 * MS, 1);
    rig.network.narrow(rig.senderNode().host, new Bottleneck(linkRate, Duration.ofMillis(100)));
    Viewer inGroup = rig.addReceiver("in-group", 0.01);
    rig.runUntil(2 * SECOND);
    for (int i = 0; i < 2; i++) {
      Receiver receiver = new Receiver(ReceiverSettings.DEFAULT, Wire.plain(), i, rig.now());
      Viewer outside = new Viewer(rig, "outside-" + i, receiver);
      receiver.handleSenderFound(rig.senderNode().host.address(), rig.now());
      outside.node.host.drain();
    }
    rig.runUntil(10 * SECOND);
    PathView path = rig.sender().view(rig.now()).path();
    rig.finish();

    assertThat(inGroup.gapsSince(0)).isEmpty();
    assertThat(path.copies()).isEqualTo(copies);
    assertThat(String.join(" ", path.remedies(settings.build())).contains("--link-rate"))
        .isEqualTo(copies < 2);
  }
}
