package io.mendcast.web;

import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.protocol.engine.PlayoutEvent;
import io.mendcast.protocol.message.Packet;
import io.mendcast.web.Reception.Grade;
import org.junit.jupiter.api.Test;

class ReceptionTest {
  private final Reception reception = new Reception();
  private long nowNanos;

  @Test
  void theGradeFollowsWhatStaysLostAndRecovers() {
    assertThat(reception.grade(nowNanos)).isEqualTo(Grade.NO_SIGNAL);
    assertThat(afterSecondsOfPlay(2)).isEqualTo(Grade.GOOD);
    reception.observe(new PlayoutEvent.Gap(1, 0), nowNanos);
    assertThat(afterSecondsOfPlay(1)).isEqualTo(Grade.FAIR);
    reception.observe(new PlayoutEvent.Gap(20, 0), nowNanos);
    assertThat(afterSecondsOfPlay(1)).isEqualTo(Grade.POOR);
    assertThat(afterSecondsOfPlay(6)).isEqualTo(Grade.GOOD);
    assertThat(reception.grade(nowNanos + 3_000_000_000L)).isEqualTo(Grade.NO_SIGNAL);
  }

  private Grade afterSecondsOfPlay(int seconds) {
    for (int i = 0; i < 200 * seconds; i++) {
      nowNanos += 5_000_000;
      reception.observe(new PlayoutEvent.Play(new Packet(0, 0, new byte[188])), nowNanos);
    }
    return reception.grade(nowNanos);
  }
}
