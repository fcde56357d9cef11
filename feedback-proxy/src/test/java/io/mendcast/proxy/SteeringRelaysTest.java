package io.mendcast.proxy;

import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.protocol.message.KeyFrameRequest;
import io.mendcast.protocol.message.LinkReport;
import java.util.List;
import org.junit.jupiter.api.Test;

class SteeringRelaysTest {
  @Test
  void theFirstRequestForAKeyFramePassesAtOnceAndOfTheNextOnlyTheLatestPacket() {
    KeyFrameRelay relay = new KeyFrameRelay();
    relay.handle(new KeyFrameRequest(1, 5));
    assertThat(relay.poll(0)).isEqualTo(new KeyFrameRequest(1, 5));

    for (int from : new int[] {Integer.MAX_VALUE - 1, Integer.MIN_VALUE, Integer.MAX_VALUE}) {
      relay.handle(new KeyFrameRequest(1, from));
    }
    assertThat(relay.poll(1)).isNull();
    assertThat(relay.poll(relay.nextWakeNanos()))
        .isEqualTo(new KeyFrameRequest(1, Integer.MIN_VALUE));
  }

  @Test
  void linkReportsGoUpTogetherAsFarAsTheyFit() {
    LinkReportMerge merge = new LinkReportMerge();
    for (int receiver = 0; receiver < 100; receiver++) {
      LinkReport.Reading reading = new LinkReport.Reading(receiver, 1, 2, 3, 4, 5, 6, 7);
      merge.handle(new LinkReport(receiver == 1 ? 9 : 8, List.of(reading)), receiver);
    }

    assertThat(merge.poll(merge.nextWakeNanos()).readings())
        .hasSize(LinkReport.MAX_READINGS)
        .noneMatch(reading -> reading.receiver() == 1);
    assertThat(merge.poll(Long.MAX_VALUE - 1)).isNull();
  }
}
