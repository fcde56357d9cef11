package io.mendcast.sender.unicast;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

class SharedLossTest {
  private static final int CLIENTS = 8;

  private final SharedLoss loss = new SharedLoss();

  @Test
  void lossesThatCoincideByChanceAreNotShared() {
    ask(0, 0.4);

    assertThat(loss.isEvident(CLIENTS, 0.4)).isFalse();
  }

  @Test
  void lossesBeforeThePathsPartAreSharedUntilTheyAreForgotten() {
    ask(0.1, 0.05);
    assertThat(loss.isEvident(CLIENTS, 0.15)).isTrue();

    for (int review = 0; review < 300; review++) {
      loss.review();
    }
    assertThat(loss.isEvident(CLIENTS, 0.15)).isFalse();
  }

  private void ask(double common, double own) {
    SplittableRandom random = new SplittableRandom(1);
    for (long position = 0; position < 1000; position++) {
      boolean lostToAll = random.nextDouble() < common;
      for (int client = 0; client < CLIENTS; client++) {
        if (lostToAll || random.nextDouble() < own) {
          loss.handleRequest(position);
        }
      }
    }
  }
}
