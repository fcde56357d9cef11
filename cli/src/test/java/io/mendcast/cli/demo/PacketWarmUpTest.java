package io.mendcast.cli.demo;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class PacketWarmUpTest {
  /** One that stalls or repairs nothing would leave code cold, and nothing else would show it. */
  @Test
  void theReceiverRepairsEveryWindowButTheFirstAndTheLast() {
    assertThat(PacketWarmUp.run()).isEqualTo(PacketWarmUp.PACKETS / PacketWarmUp.WINDOW - 2);
  }
}
