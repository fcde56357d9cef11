package io.mendcast.cli.demo;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class ViewerWarmUpTest {
  @Test
  void theStreamComesAllTheWayToThePlayer() {
    assertThat(ViewerWarmUp.run()).isPositive();
  }
}
