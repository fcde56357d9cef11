package io.mendcast.encoder.steering;

import static io.mendcast.codec.ts.TsMuxer.unitBytesIn;
import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class LostPartsTest {
  @Test
  void joinsLossesThatTouchAndSplitsOneThatSpansFrames() {
    LostParts parts = new LostParts();
    for (int frame = 0; frame < 2; frame++) {
      FramePlan plan =
          new FramePlan(frame, 0, frame, 0, frame == 0, new Slot(frame, true, -1), null);
      parts.handleCoded(plan, 20L * frame, 20L * frame + 19);
    }

    parts.handleLoss(5, 6);
    parts.handleLoss(7, 8);
    parts.handleLoss(18, 21);

    assertThat(parts.take())
        .containsExactly(
            new LostPart(0, unitBytesIn(5), unitBytesIn(9), false),
            new LostPart(0, unitBytesIn(18), unitBytesIn(20), false),
            new LostPart(1, 0, unitBytesIn(2), false));
    assertThat(parts.take()).isEmpty();
  }
}
