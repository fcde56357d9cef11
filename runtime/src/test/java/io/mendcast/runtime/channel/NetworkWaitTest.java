package io.mendcast.runtime.channel;

import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.input.PacedInput;
import io.mendcast.input.StreamSource;
import java.io.IOException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

class NetworkWaitTest {
  @Test
  @Timeout(60)
  void aStopEndsTheWaitForASource() throws Exception {
    NetworkWait wait = new NetworkWait("");
    StreamSource source =
        new StreamSource(
            "camera",
            StreamSource.Kind.NETWORK,
            () -> {
              throw new IOException("away");
            });
    wait.stop();
    assertThat(wait.retry(() -> PacedInput.open(source, PacedInput.AtEnd.STOP, 1e6))).isEmpty();
  }
}
