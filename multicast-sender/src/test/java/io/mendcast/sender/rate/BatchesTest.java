package io.mendcast.sender.rate;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.protocol.engine.Datagram;
import io.mendcast.protocol.message.Beacon.Stamp;
import io.mendcast.sender.Samples;
import org.junit.jupiter.api.Test;

class BatchesTest {
  @Test
  void aStreamOnAllPathsNeverLooksLikeALaneHoweverManyOverloadsItHasHad() {
    Batches batches = new Batches(Samples.settings().encodedRate(1e6).build(), 0);
    for (long second = 1; second <= 4; second++) {
      batches.announceCongestion();
      Stamp stamp = requireNonNull(batches.stamp(0, Datagram.NO_LANE, second * 1_000_000_000));

      assertThat(stamp.countInLane()).isNegative();
    }
  }
}
