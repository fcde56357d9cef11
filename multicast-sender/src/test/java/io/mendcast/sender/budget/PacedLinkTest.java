package io.mendcast.sender.budget;

import static io.mendcast.sender.Samples.MILLI;
import static io.mendcast.sender.Samples.SECOND;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.mendcast.sender.Samples;
import org.junit.jupiter.api.Test;

class PacedLinkTest {
  /** With its Ethernet, IP and UDP headers, a datagram of this size has 1,000 bytes. */
  private static final int BYTES = 958;

  /** It takes 100 such datagrams a second. */
  private final PacedLink link = new PacedLink(Samples.settings().linkRate(800_000).build());

  @Test
  void repairEarnsTheRoomThatAllElseLeaves() {
    for (int i = 0; i < 95; i++) {
      link.carry(BYTES, i >= 90, 0);
    }
    link.closeWindow(SECOND);

    assertThat(link.windowIncome(BYTES)).isCloseTo(10, within(0.01));
  }

  @Test
  void parityMayHoldTheStreamBackForHalfOfTheLatency() {
    assertThat(link.room(BYTES)).isCloseTo(50, within(0.01));

    for (int i = 0; i < 60; i++) {
      link.addWaiting(BYTES, 0);
    }

    assertThat(link.room(BYTES)).isZero();
  }

  @Test
  void aLateWakeUpCostsRepairItsRoomAndLengthensTheLinksQueue() {
    link.addWaiting(BYTES, 0);
    link.carry(BYTES, true, 0);
    long ahead = 10 * MILLI - link.freeNanos();

    link.carry(BYTES, true, 30 * MILLI);
    assertThat(40 * MILLI - link.freeNanos()).isEqualTo(ahead + 20 * MILLI);

    link.closeWindow(SECOND);
    assertThat(link.windowIncome(BYTES)).isCloseTo(100 - 1 - 2, within(0.01));
  }

  @Test
  void aLinkOfUnknownRateIsAlwaysFree() {
    PacedLink unknown = new PacedLink(Samples.settings().build());
    for (int i = 0; i < 10_000; i++) {
      unknown.carry(BYTES, false, SECOND);
    }

    assertThat(unknown.freeNanos()).isLessThanOrEqualTo(SECOND);
    assertThat(unknown.room(BYTES)).isInfinite();
  }
}
