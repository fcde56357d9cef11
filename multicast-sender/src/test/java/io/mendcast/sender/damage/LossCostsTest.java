package io.mendcast.sender.damage;

import static io.mendcast.sender.Samples.FIRST_KEY_WEIGHT;
import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.codec.frames.Frame;
import io.mendcast.selection.loss.LossModel;
import io.mendcast.selection.model.DamageModel;
import io.mendcast.sender.Samples;
import io.mendcast.sender.settings.Weights;
import java.util.Set;
import org.junit.jupiter.api.Test;

class LossCostsTest {
  private final Samples.Sent sent = Samples.sentClip();

  @Test
  void aKeyFrameCostsItsDependantsAndAFrameThatNoneRefersToCostsOne() {
    Frame spare = sent.inOrder().stream().filter(each -> !each.isReference()).findFirst().get();
    DamageModel model = costsFrom(0).model();

    assertThat(model.damage((int) sent.inOrder().get(0).lastPacket()))
        .isBetween((double) FIRST_KEY_WEIGHT, 1.1 * FIRST_KEY_WEIGHT);
    assertThat(model.damage((int) spare.lastPacket())).isBetween(1.0, 1.1);
  }

  @Test
  void anEarlierLossMarksTheOpenFramesThatDependOnIt() {
    LossCosts costs = costsFrom(sent.inOrder().get(3).firstPacket());

    assertThat(costs.damagedBy(Set.of(0L)).cardinality()).isEqualTo(FIRST_KEY_WEIGHT - 3);
  }

  @Test
  void aFurtherFlawCostsLessOnlyWhereEachFrameHasMany() {
    assertThat(LossCosts.repeatCost(2)).isEqualTo(LossCosts.repeatCost(0.1));
    assertThat(LossCosts.repeatCost(20)).isEqualTo(LossCosts.repeatCost(10) / 2);
  }

  private LossCosts costsFrom(long from) {
    return new LossCosts(
        sent.log(),
        from,
        sent.log().end(),
        sent.frames(),
        Weights.DEFAULT,
        LossModel.independent(0.05),
        LossCosts.Waiting.NONE);
  }
}
