package io.mendcast.receiver.uplink;

import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.protocol.message.Beacon.Stamp;
import io.mendcast.protocol.message.LinkReport;
import io.mendcast.protocol.message.LinkReport.Reading;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class LinkMeterTest {
  private final LinkMeter meter = new LinkMeter(0x7_0000_0002L);

  @Test
  void readingsShareAReportUntilTheDelayRisesOrMuchIsLost() {
    LinkMeter calm = new LinkMeter(0);
    List<Integer> sizes = new ArrayList<>();
    for (int batch = 0; batch < 45; batch++) {
      calm.handleMissing(batch == 43 ? 8 : 1);
      int delayMicros = batch < 22 ? 0 : 30_000;
      sizes.add(calm.due(new LinkReport.Reading(0, batch, delayMicros, 1, 1, 10, 0, 0)).size());
    }

    assertThat(sizes.subList(10, 25)).containsExactly(0, 0, 0, 0, 5, 0, 0, 0, 0, 5, 0, 0, 3, 1, 1);
    assertThat(sizes.subList(33, 45)).containsExactly(0, 0, 0, 0, 5, 0, 0, 0, 0, 5, 1, 1);
  }

  @Test
  void aReadingHasTheLeastDelayAfterTheSendersOwnWaitAndCountsStragglers() {
    arrive(254, 0, 0, 0, 5);
    assertThat(arrive(255, 0, 100, 0, 130)).as("the batch that it joined in").isNull();
    arrive(255, 0, 100, 20, 140);
    arrive(254, 0, 90, 0, 150);

    assertThat(arrive(0, 1, 200, 0, 230))
        .isEqualTo(new Reading(7, 255, 20_000, 145_000, 3000, 3, 2, 125_000));
  }

  @Test
  void theEvenGapsOfAVerySlowLinkAreNoStall() {
    arrive(1, 0, 0, 0, 0);
    arrive(1, 0, 0, 0, 25);
    for (int packet = 0; packet < 4; packet++) {
      arrive(2, 0, 0, 0, 50 + 25 * packet);
    }

    assertThat(arrive(3, 0, 0, 0, 150).stallMicros()).isZero();
  }

  @Test
  void onlyThePanelReports() {
    arrive(1, 0, 0, 0, 0);
    arrive(2, 0, 100, 0, 100);

    assertThat(arrive(3, 2, 200, 0, 200)).isNull();
    assertThat(arrive(4, Stamp.NO_PANEL, 300, 0, 300)).isNull();
    assertThat(arrive(5, 1, 400, 0, 400)).isNotNull();
  }

  private Reading arrive(int batch, int panelBits, int clockMillis, int heldMillis, int millis) {
    Stamp stamp = new Stamp(heldMillis * 1000, batch, heldMillis == 0, true, panelBits, 0);
    return meter.handle(stamp, clockMillis * 1000, 1000, millis * 1_000_000L);
  }
}
