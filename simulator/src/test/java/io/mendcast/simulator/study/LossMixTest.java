package io.mendcast.simulator.study;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

import io.mendcast.selection.loss.LossModel.Channel;
import io.mendcast.simulator.NetworkConditions;
import io.mendcast.simulator.report.Measure;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;

class LossMixTest {
  @Test
  void sharedLossHitsEveryoneOnTopOfTheirOwn() {
    SweepPoint setting =
        new SweepPoint(Map.of(Measure.LOSS, 0.1, SweepPoint.SHARED_LOSS, 0.2), Set.of());
    NetworkConditions.Loss loss = new LossMix(List.of(0.0, 0.5), null).at(setting);
    BitSet shared = draw(loss.channel(0, 7), 100_000);
    BitSet second = draw(loss.channel(1, 7), 100_000);
    BitSet third = draw(loss.channel(2, 7), 100_000);
    assertThat(shared.cardinality() / 1e5).isCloseTo(0.2, within(0.005));
    assertThat(second.cardinality() / 1e5).isCloseTo(1 - 0.8 * 0.5, within(0.005));
    assertThat(third.cardinality() / 1e5).isCloseTo(1 - 0.8 * 0.9, within(0.005));
    assertThat(shared.stream()).allMatch(packet -> second.get(packet) && third.get(packet));
  }

  @Test
  void aTracePlaysALineToEachReceiverAndRepeats() {
    LossTrace trace = LossTrace.parse(List.of("# two receivers", "1 0 0 0", "", "0,1,1,0"));
    assertThat(draw(trace.channel(0, 1), 8)).hasToString("{0, 4}");
    assertThat(draw(trace.channel(1, 1), 8)).hasToString("{1, 2, 5, 6}");
    assertThat(draw(trace.channel(2, 1), 8)).hasToString("{2, 6}");
    assertThat(draw(trace.channel(0, 2), 8)).hasToString("{3, 7}");
  }

  @Test
  void aColumnOfDigitsIsOneReceiver() {
    assertThat(draw(LossTrace.parse(List.of("0", "1", "0")).channel(0, 1), 6))
        .hasToString("{1, 4}");
  }

  @Test
  void aBadTraceNamesItsLine() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> LossTrace.parse(List.of("0101", "01x1")))
        .withMessageStartingWith("line 2");
  }

  private static BitSet draw(Channel channel, int packets) {
    BitSet lost = new BitSet();
    for (int packet = 0; packet < packets; packet++) {
      lost.set(packet, channel.drops());
    }
    return lost;
  }
}
