package io.mendcast.receiver.start;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

class RequestWindowTest {
  private static final long MS = 1_000_000;

  private final RequestWindow window = new RequestWindow(1000, MS);
  private long nowNanos;

  @Test
  void itStaysSmallOnASlowLink() {
    for (int i = 0; i < 10; i++) {
      assertThat(round(MS, 5 * MS)).isLessThan(8);
    }
  }

  @Test
  void itOpensOnAFastLinkEvenIfAHostIsBusy() {
    round(MS, 0);
    for (int i = 0; i < 6; i++) {
      round(30 * MS, 0);
    }

    assertThat(round(30 * MS, 0)).isBetween(48, 64);
  }

  @Test
  void aLostPacketIsAskedForFirstOnceItIsOverdue() {
    assertThat(window.poll(0)).containsExactly(0, 1, 2, 3);
    List.of(0, 2, 3).forEach(packet -> window.handleArrival(packet, MS));

    assertThat(window.poll(2 * MS)).startsWith(4);
    assertThat(window.poll(window.nextWakeNanos())).startsWith(1);
  }

  /** Answers a request after a wait, with a gap before each packet, and returns its size. */
  private int round(long waitNanos, long gapNanos) {
    List<Integer> wanted = window.poll(nowNanos);
    nowNanos += waitNanos;
    for (int packet : wanted) {
      nowNanos += gapNanos;
      window.handleArrival(packet, nowNanos);
    }
    return wanted.size();
  }
}
