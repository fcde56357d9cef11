package io.mendcast.simulator;

import static io.mendcast.simulator.Rig.MS;
import static io.mendcast.simulator.Rig.SECOND;
import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.selection.loss.LossModel;
import java.time.Duration;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** On a bad wire, resends are lost as often as the stream is. */
class BadWireTopUpTest {
  @ParameterizedTest
  @CsvSource({"0.33, 300", "0.42, 1000"})
  void oneThatIsServedAloneAsksOftenEnoughToGetNearlyAll(double loss, int latencyMillis) {
    Rig rig =
        new Rig(
            Rig.settings().latency(Duration.ofMillis(latencyMillis)).unicastBudget(1.5), 5 * MS, 1);
    rig.addReceiver("hall", 0);
    rig.addReceiver("kitchen", 0.03);
    Viewer garden = rig.addReceiver("garden", loss);
    rig.senderNode().outbound.loss = LossModel.independent(loss).channel(1);

    rig.runUntil(25 * SECOND);
    rig.finish();

    // Of 4,000 packets.
    assertThat(garden.gapsSince(5 * SECOND)).hasSizeLessThan(3);
    assertThat(rig.sender().stats().unicastOverhead()).isLessThan(1.2 * loss / (1 - loss));
  }
}
