package io.mendcast.runtime.diagnosis;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class LostDataTest {
  @Test
  void aFullQueueForTheLinkIsAProblemWhileItDrops() {
    Staged sender = Staged.sender();
    sender.after(3);
    sender.datagramsDropped = 70;

    assertThat(sender.after(1).text()).contains("dropped (70 lately)").doesNotContain("whole");
    assertThat(sender.after(11).level()).isEqualTo(Level.GOOD);
  }
}
