package io.mendcast.sender.budget;

import static io.mendcast.sender.Samples.MILLI;
import static io.mendcast.sender.Samples.SECOND;
import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.sender.Samples;
import org.junit.jupiter.api.Test;

class PacedLinkTest {
  /** With its Ethernet, IP and UDP headers, a datagram of this size has 1,000 bytes. */
  private static final int BYTES = 958;

  private static final long NANOS = 10 * MILLI;

  /** It takes 100 such datagrams a second. */
  private final PacedLink link = new PacedLink(Samples.settings().linkRate(800_000).build());

  @Test
  void repairEarnsTheRoomThatAllElseLeaves() {
    for (int i = 0; i < 95; i++) {
      link.carry(link.groupNanos(BYTES), i >= 90, 0);
    }

    assertThat(link.closeWindow()).isEqualTo(90.0 * NANOS);
  }

  @Test
  void repairMayHoldTheStreamBackForOnlyAPartOfTheLatency() {
    double room = link.roomNanos(0);
    assertThat(room).isStrictlyBetween(0.0, 0.9 * SECOND);

    link.addWaiting(BYTES, 0);
    assertThat(link.roomNanos(0)).isEqualTo(room - NANOS);

    link.reserve(SECOND);
    assertThat(link.roomNanos(0)).isZero();
  }

  @Test
  void aLateWakeUpCostsRepairItsRoomAndLengthensTheLinksQueue() {
    link.addWaiting(BYTES, 0);
    link.carry(NANOS, true, 0);
    long ahead = 10 * MILLI - link.freeNanos();

    link.carry(NANOS, true, 30 * MILLI);
    assertThat(40 * MILLI - link.freeNanos()).isEqualTo(ahead + 20 * MILLI);

    assertThat(link.closeWindow()).isEqualTo((double) (NANOS + 20 * MILLI));
  }

  @Test
  void aStreamThatComesInBurstsAimsAtALongerBacklog() {
    PacedLink bursty = new PacedLink(Samples.settings().linkRate(800_000).build());
    for (int i = 0; i < 1000; i++) {
      link.addWaiting(BYTES, i * 20 * MILLI);
      link.removeWaiting(BYTES);
      bursty.addWaiting(BYTES, i / 10 * 200 * MILLI);
      bursty.removeWaiting(BYTES);
    }

    assertThat(link.surplusNanos(20 * SECOND)).isBetween(60.0 * MILLI, 100.0 * MILLI);
    assertThat(bursty.surplusNanos(20 * SECOND)).isGreaterThan(2 * link.surplusNanos(20 * SECOND));
  }

  @Test
  void aLinkOfUnknownRateIsAlwaysFree() {
    PacedLink unknown = new PacedLink(Samples.settings().build());
    for (int i = 0; i < 10_000; i++) {
      unknown.carry(unknown.groupNanos(BYTES), false, SECOND);
    }

    assertThat(unknown.freeNanos()).isLessThanOrEqualTo(SECOND);
  }

  @Test
  void aWireChargesEachCopyAndARadioFarMoreForMulticast() {
    double unlimited = Double.POSITIVE_INFINITY;
    LinkCosts paused = new LinkCosts(unlimited, true, 6e6, false, 2);

    assertThat(new LinkCosts(800_000, false, unlimited, true, 2).groupNanos(1000))
        .isEqualTo(3.0 * NANOS);
    assertThat(new LinkCosts(unlimited, true, 6e6, true, 0).resendCost(1400)).isBetween(0.1, 0.25);
    assertThat(paused.groupNanos(1400)).isEqualTo(2 * paused.unicastNanos(1400));
  }
}
