package io.mendcast.sender.feedback;

import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.sender.settings.SenderSettings;
import java.net.InetSocketAddress;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AssumedResidualTest {
  @ParameterizedTest
  @CsvSource({"0, 4, 0.0499, 0.0501", "0.25, 1, 0, 0.0003", "0.25, 4, 0.02, 0.03"})
  void parityLeavesFarMoreOfBurstsThanOfSingleLosses(
      double budget, double burst, double least, double most) {
    SenderSettings settings =
        SenderSettings.builder(new InetSocketAddress("239.1.1.1", 5000))
            .encodedRate(1e6)
            .feedback(false)
            .repairBudget(budget)
            .assumedLoss(0.05)
            .assumedBurst(burst)
            .build();

    assertThat(new AssumedResidual().of(settings)).isBetween(least, most);
  }
}
