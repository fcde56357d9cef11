package io.mendcast.sender.rate;

import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.selection.loss.LossModel;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntPredicate;
import org.junit.jupiter.api.Test;

class LossDetectorTest {
  private static final int FRAME = 7;
  private static final int BATCH = 3 * FRAME;

  @Test
  void findsThatTheEndsOfFramesAreDroppedThoughTheLossIsLikeARadios() {
    assertThat(findings(40, false, datagram -> datagram % FRAME == FRAME - 1))
        .contains(Overuse.Sign.TAIL_DROP);
  }

  @Test
  void findsNothingInRandomLossEvenInBursts() {
    for (LossModel model : List.of(LossModel.independent(0.2), new LossModel(0.15, 5))) {
      LossModel.Channel channel = model.channel(1);
      assertThat(findings(1000, false, datagram -> channel.drops())).isEmpty();
    }
  }

  @Test
  void nearAKnownLimitSlightLossCountsButAnOutageDoesNot() {
    int onset = 20 * BATCH + 5;
    IntPredicate slight = datagram -> datagram > onset && datagram % 10 == 0;

    assertThat(findings(30, false, slight)).isEmpty();
    assertThat(findings(30, true, slight)).contains(Overuse.Sign.LOSS);
    assertThat(findings(30, true, datagram -> datagram > onset && datagram < onset + 30)).isEmpty();
  }

  private static List<Overuse.Sign> findings(int batches, boolean nearLimit, IntPredicate drops) {
    History history = new History();
    List<Overuse.Sign> found = new ArrayList<>();
    for (int batch = 0; batch < batches; batch++) {
      int lost = 0;
      int firstsLost = 0;
      for (int i = 0; i < BATCH; i++) {
        boolean dropped = drops.test(batch * BATCH + i);
        lost += dropped ? 1 : 0;
        firstsLost += dropped && i % FRAME == 0 ? 1 : 0;
      }
      history.add(
          new Sample(
              batch, 0, 0.1, 1e4 * (BATCH - lost), 2e6, BATCH, lost, 3, firstsLost, 0, 2e5, 2e5));
      Overuse overuse = LossDetector.check(history, nearLimit);
      if (overuse != null) {
        found.add(overuse.sign());
      }
    }
    return found;
  }
}
